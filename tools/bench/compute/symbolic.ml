type expr = Num of int | X | Add of expr * expr | Mul of expr * expr | Neg of expr
let add a b = match a, b with
  | Num 0, e | e, Num 0 -> e | Num m, Num n -> Num (m + n) | _ -> Add (a, b)
let mul a b = match a, b with
  | Num 0, _ | _, Num 0 -> Num 0 | Num 1, e | e, Num 1 -> e | Num m, Num n -> Num (m * n) | _ -> Mul (a, b)
let rec derive = function
  | Num _ -> Num 0
  | X -> Num 1
  | Add (a, b) -> add (derive a) (derive b)
  | Mul (a, b) -> add (mul (derive a) b) (mul a (derive b))
  | Neg a -> Neg (derive a)
let rec value x = function
  | Num n -> n | X -> x | Add (a, b) -> (value x a + value x b) mod 1000003
  | Mul (a, b) -> value x a * value x b mod 1000003 | Neg a -> - (value x a)
let rec polynomial n = if n = 0 then X else Mul (Add (X, Num n), Add (Neg X, polynomial (n - 1)))
let rec times n e = if n = 0 then e else times (n - 1) (derive e)
let rec loop k acc = if k = 0 then acc else loop (k - 1) (acc + value k (times 5 (polynomial (6 + k mod 4))))
let () = Printf.printf "%d\n" (loop 800 0)
