let sequence length start =
  let seed = ref start in
  Array.init length (fun _ -> seed := (!seed * 75 + 74) mod 65537; !seed mod 4)
let distance (a : int array) b =
  let rows = Array.length a + 1 and columns = Array.length b + 1 in
  let table = Array.make (rows * columns) 0 in
  let at i j = table.(i * columns + j) in
  for i = 0 to rows - 1 do
    for j = 0 to columns - 1 do
      table.(i * columns + j) <-
        if i = 0 || j = 0 then i + j
        else
          let change = if a.(i - 1) = b.(j - 1) then 0 else 1 in
          Int.min (at (i - 1) (j - 1) + change) (Int.min (at (i - 1) j) (at i (j - 1)) + 1)
    done
  done;
  at (rows - 1) (columns - 1)
let () =
  let distances = List.init 600 (fun n -> distance (sequence 400 n) (sequence 400 (n + 1000))) in
  Printf.printf "%d\n" (List.fold_left (+) 0 distances)
