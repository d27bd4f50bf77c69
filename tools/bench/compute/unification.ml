type typ = Base | Arrow of typ * typ | Unknown of typ option ref
type term = Zero | Var of int | Lam of term | App of term * term
let rec resolve t = match t with
  | Unknown ({ contents = Some known } as cell) -> let root = resolve known in cell := Some root; root
  | _ -> t
let rec occurs cell t = match resolve t with
  | Unknown other -> cell == other | Arrow (a, b) -> occurs cell a || occurs cell b | Base -> false
let rec unify a b = match resolve a, resolve b with
  | Base, Base -> ()
  | Arrow (p, q), Arrow (r, s) -> unify p r; unify q s
  | Unknown x, Unknown y when x == y -> ()
  | Unknown cell, t | t, Unknown cell -> if occurs cell t then failwith "infinite type" else cell := Some t
  | _ -> failwith "mismatch"
let rec infer scope = function
  | Zero -> Base
  | Var index -> Option.value ~default:Base (List.nth_opt scope index)
  | Lam body -> let param = Unknown (ref None) in Arrow (param, infer (param :: scope) body)
  | App (f, x) ->
    let func = infer scope f in
    let argument = infer scope x and result = Unknown (ref None) in
    unify func (Arrow (argument, result));
    result
let rec size t = match resolve t with Arrow (a, b) -> size a + size b | _ -> 1
let compose = Lam (Lam (Lam (App (Var 2, App (Var 1, Var 0)))))
let twice = Lam (Lam (App (Var 1, App (Var 1, Var 0))))
let rec sample depth =
  if depth = 0 then twice else App (App (compose, sample (depth - 1)), App (twice, sample (depth - 1)))
let () =
  let term = sample 8 in
  let sizes = List.init 2000 (fun n -> size (infer [] (if n mod 2 = 0 then term else App (term, Lam Zero)))) in
  Printf.printf "%d\n" (List.fold_left (+) 0 sizes)
