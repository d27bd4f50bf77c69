// An argument with an effect goes with the earlier ones only if the function does nothing before it has them all.
// round-trips: 3
known : Int -server-> Int -server-> (forall a. a -server-> (Int, a)) = \x y. @a. \z. (x + y, z);
busy : Int -server-> (forall a. a -server-> a) = \x. if x == 0 then fail @(forall a. a -server-> a) "early" else same;
same : forall a. a -server-> a = \z. z;
noisy : Int -client-> Int = \n. do { println (show n); n };
main = (known (noisy 1) (noisy 2) (noisy 3), try (\u. busy 0 (noisy 4)), known 1 2 "pure")
