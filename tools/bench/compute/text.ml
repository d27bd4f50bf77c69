module M = Map.Make (String)
let rec words n x acc =
  if n = 0 then acc else words (n - 1) (x * 48271 mod 2147483647) (("w" ^ string_of_int (x mod 500) ^ "x") :: acc)
let tally counts word = M.add word (match M.find_opt word counts with None -> 1 | Some n -> n + 1) counts
let round seed =
  words 5000 seed [] |> String.concat " " |> String.uppercase_ascii |> String.split_on_char ' ' |> List.fold_left tally M.empty
  |> M.bindings |> List.fold_left (fun acc (word, n) -> acc + String.length word * n * n) 0
let () = Printf.printf "%d\n" (List.init 300 succ |> List.map round |> List.fold_left (+) 0)
