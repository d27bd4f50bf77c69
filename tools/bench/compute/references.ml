let rec for_ from (upto : int) body = if from = upto then () else (body from; for_ (from + 1) upto body)
type queue = Queue of int list ref * int list ref
let push (Queue (_, back)) x = back := x :: !back
let rec pop (Queue (front, back) as queue) = match !front with
  | x :: rest -> front := rest; x
  | [] -> front := List.rev !back; back := []; pop queue
let run rounds =
  let total = ref 0 and seed = ref 1 and queue = Queue (ref [], ref []) in
  for_ 0 rounds (fun _ ->
    for_ 0 100 (fun i -> seed := (!seed * 75 + 74) mod 65537; push queue (!seed + i));
    for_ 0 100 (fun _ -> total := !total + pop queue));
  !total
let () = Printf.printf "%d\n" (run 600000)
