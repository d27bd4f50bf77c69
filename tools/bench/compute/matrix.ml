let make n (f : int -> int -> float) = Array.init n (fun i -> Array.init n (f i))
let trace n seed =
  let a = make n (fun i j -> float ((i + 2 * j + seed) mod 7)) and b = make n (fun i j -> float ((3 * i + j) mod 5)) in
  let product = make n (fun i j ->
    let sum = ref 0.0 in
    for k = 0 to n - 1 do sum := !sum +. a.(i).(k) *. b.(k).(j) done;
    !sum) in
  let total = ref 0.0 in
  for i = 0 to n - 1 do total := !total +. product.(i).(i) done;
  !total
let () = Printf.printf "%d\n" (truncate (List.fold_left (+.) 0.0 (List.init 40 (trace 200))))
