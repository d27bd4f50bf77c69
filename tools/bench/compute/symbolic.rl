// Symbolic differentiation and simplification of expression trees.
data Expr = Num Int | X | Add Expr Expr | Mul Expr Expr | Neg Expr;
add : Expr -> Expr -> Expr = \a b. case (a, b) {
  (Num 0, e) => e; (e, Num 0) => e; (Num m, Num n) => Num (m + n); _ => Add a b
};
mul : Expr -> Expr -> Expr = \a b. case (a, b) {
  (Num 0, _) => Num 0; (_, Num 0) => Num 0; (Num 1, e) => e; (e, Num 1) => e; (Num m, Num n) => Num (m * n); _ => Mul a b
};
derive : Expr -> Expr = \e. case e {
  Num _ => Num 0;
  X => Num 1;
  Add a b => add (derive a) (derive b);
  Mul a b => add (mul (derive a) b) (mul a (derive b));
  Neg a => Neg (derive a)
};
value : Int -> Expr -> Int = \x e. case e {
  Num n => n; X => x; Add a b => (value x a + value x b) % 1000003; Mul a b => value x a * value x b % 1000003; Neg a => -(value x a)
};
polynomial : Int -> Expr = \n. if n == 0 then X else Mul (Add X (Num n)) (Add (Neg X) (polynomial (n - 1)));
times : Int -> Expr -> Expr = \n e. if n == 0 then e else times (n - 1) (derive e);
loop : Int -> Int -> Int = \k acc. if k == 0 then acc else loop (k - 1) (acc + value k (times 5 (polynomial (6 + k % 4))));

main : Int = loop 800 0
