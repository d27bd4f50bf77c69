data Perfect a = Tip a | Fork (Perfect (a, a));
depth : forall a. Perfect a -> Int = \p. case p { Tip _ => 0; Fork q => 1 + depth q };
main = depth {server} (Fork (Tip (1, 2)))
