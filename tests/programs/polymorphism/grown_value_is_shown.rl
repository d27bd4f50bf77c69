nest : forall a. Int -> a -> String = \n x. if n == 0 then show x else nest (n - 1) (x, x);
main = nest 3 1
