data Perfect a = Tip a | Fork (Perfect (a, a));

depth : forall a. Perfect a -server-> Int = \tree. case tree { Tip _ => 0; Fork inner => 1 + depth inner };

main = (\server: n. do { let tree = Fork (Tip (n, n)); println {client} "asked"; depth tree }) 1
