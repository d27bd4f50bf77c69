differ = \(x : Result Int String). case x { Ok v | Err v => 0 };
branch = \n. if n > 0 then n;
place : Int -> Int = \n. if n > 0 then fail "no";
number = 1 ++ "a";
mixed = [1] ++ "a";
variable : a -> String = \x. "<\{x}>";
inferred = \x. "<\{x}>"
