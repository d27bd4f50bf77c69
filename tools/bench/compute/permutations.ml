let swap i j (items : int array) = let held = items.(i) in items.(i) <- items.(j); items.(j) <- held
let rec reverse low high items = if low < high then (swap low high items; reverse (low + 1) (high - 1) items)
let rec flips count items = match items.(0) with 0 -> count | first -> reverse 0 first items; flips (count + 1) items
let all_flips n =
  let items = Array.init n Fun.id and copy = Array.make n 0 and total = ref 0 in
  let rec permute size =
    if size = 1 then begin
      for i = 0 to n - 1 do copy.(i) <- items.(i) done;
      total := !total + flips 0 copy
    end else
      for i = 0 to size - 1 do permute (size - 1); swap (if size mod 2 = 0 then i else 0) (size - 1) items done in
  permute n;
  !total
let () = Printf.printf "%d\n" (all_flips 10 + all_flips 10)
