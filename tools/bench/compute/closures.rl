// An interpreter that compiles terms to closures, which no optimiser can see through.
data Term = Lit Int | Var Int | Plus Term Term | Less Term Term | Cond Term Term Term | Bind Term Term;
nth : Int -> List Int -> Int = \n env. case env { [] => 0; x :: rest => if n == 0 then x else nth (n - 1) rest };
compile : Term -> List Int -> Int = \term. case term {
  Lit n => \_. n;
  Var n => nth n;
  Plus a b => let { f = compile a; g = compile b } \env. f env + g env end;
  Less a b => let { f = compile a; g = compile b } \env. if f env < g env then 1 else 0 end;
  Cond a b c => let { f = compile a; g = compile b; h = compile c } \env. if f env == 1 then g env else h env end;
  Bind a b => let { f = compile a; g = compile b } \env. g (f env :: env) end
};
sample : Int -> Term = \n.
  if n == 0 then Plus (Var 0) (Var 1)
  else Bind (Plus (Var 0) (Lit n)) (Cond (Less (Var 1) (Lit 5000)) (Plus (sample (n - 1)) (Var 2)) (Plus (sample (n - 1)) (sample (n / 2))));
loop : (List Int -> Int) -> Int -> Int -> Int = \run k acc. if k == 0 then acc else loop run (k - 1) (acc + run [k % 10000, 1]);

main : Int = loop (compile (sample 12)) 400000 0
