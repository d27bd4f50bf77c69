// Type inference for the lambda calculus, with mutable type variables.
data Type {l} = Base | Arrow (Type {l}) (Type {l}) | Unknown (Ref {l} (Option (Type {l})));
data Term = Zero | Var Int | Lam Term | App Term Term;

resolve : {l}. Type {l} -l-> Type {l} = \t. case t {
  Unknown cell => case !cell { Some known => do { let root = resolve known; cell := Some root; root }; None => t };
  _ => t
};
occurs : {l}. Ref {l} (Option (Type {l})) -l-> Type {l} -l-> Bool = \cell t.
  case resolve t { Unknown other => cell == other; Arrow a b => occurs cell a or occurs cell b; Base => False };
unify : {l}. Type {l} -l-> Type {l} -l-> Unit = \a b. case (resolve a, resolve b) {
  (Base, Base) => ();
  (Arrow p q, Arrow r s) => do { unify p r; unify q s };
  (Unknown x, Unknown y) if x == y => ();
  (Unknown cell, t) | (t, Unknown cell) => if occurs cell t then fail "infinite type" else cell := Some t;
  _ => fail "mismatch"
};
infer : {l}. List (Type {l}) -l-> Term -l-> Type {l} = \scope term. case term {
  Zero => Base;
  Var index => Option.withDefault Base (List.get index scope);
  Lam body => do { let param = Unknown (ref None); Arrow param (infer (param :: scope) body) };
  App f x => do {
    let (function, argument, result) = (infer scope f, infer scope x, Unknown (ref None));
    unify function (Arrow argument result);
    result
  }
};
size : {l}. Type {l} -l-> Int = \t. case resolve t { Arrow a b => size a + size b; _ => 1 };

compose : Term = Lam (Lam (Lam (App (Var 2) (App (Var 1) (Var 0)))));
twice : Term = Lam (Lam (App (Var 1) (App (Var 1) (Var 0))));
sample : Int -> Term = \depth.
  if depth == 0 then twice else App (App compose (sample (depth - 1))) (App twice (sample (depth - 1)));

main : Int = do {
  let term = sample 8;
  List.sum (List.map (\n. size (infer [] (if n % 2 == 0 then term else App term (Lam Zero)))) (List.range 0 2000))
}
