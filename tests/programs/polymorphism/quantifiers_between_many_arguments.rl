// round-trips: 3
p : Int -server-> Int -server-> (forall a. a -server-> ({l}. Int -l-> (a, Int))) = \x y. @a. \v. {l}. \l: z. (v, x + y + z);
at : {m}. Int -client-> (String, Int) = \n. p n (n + 1) "at" {m} 3;
main = (p 1 2 True {server} 3, at {server} 1, at {client} 2)
