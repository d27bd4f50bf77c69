type term = Lit of int | Var of int | Plus of term * term | Less of term * term | Cond of term * term * term | Bind of term * term
let rec nth n = function [] -> 0 | x :: rest -> if n = 0 then x else nth (n - 1) rest
let rec compile = function
  | Lit n -> fun _ -> n
  | Var n -> nth n
  | Plus (a, b) -> let f = compile a and g = compile b in fun env -> f env + g env
  | Less (a, b) -> let f = compile a and g = compile b in fun env -> if f env < g env then 1 else 0
  | Cond (a, b, c) -> let f = compile a and g = compile b and h = compile c in fun env -> if f env = 1 then g env else h env
  | Bind (a, b) -> let f = compile a and g = compile b in fun env -> g (f env :: env)
let rec sample n =
  if n = 0 then Plus (Var 0, Var 1)
  else Bind (Plus (Var 0, Lit n), Cond (Less (Var 1, Lit 5000), Plus (sample (n - 1), Var 2), Plus (sample (n - 1), sample (n / 2))))
let rec loop run k acc = if k = 0 then acc else loop run (k - 1) (acc + run [k mod 10000; 1])
let () = Printf.printf "%d\n" (loop (compile (sample 12)) 400000 0)
