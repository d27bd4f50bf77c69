data Perfect a = One a | Two (Perfect (a, a));

build : forall a. Int -> a -> Perfect a = \n x. if n == 0 then One x else Two (build (n - 1) (x, x));
leaf : forall a. Perfect a -> String = \p. case p { One x => show x ++ Json.encode x; Two q => leaf q };
same : forall a. Int -> a -> a -> Bool = \n x y. if n == 0 then x == y else same (n - 1) [x] [y];

main = do {
  let remote = build {server} 2 1.5;
  println (show remote);
  println (leaf {server} remote ++ " " ++ leaf {client} (build 1 "a"));
  (remote == build 2 1.5, same {server} 3 1 1, same {client} 3 "a" "b")
}
