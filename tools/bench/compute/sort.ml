let rec numbers n x acc = if n = 0 then acc else numbers (n - 1) (x * 48271 mod 2147483647) (x :: acc)
let digest acc x = (acc * 31 + x) mod 1000000007
let by_pair (a, b) (c, d) = if a = c then Int.compare b d else Int.compare a c
let round seed =
  let xs = numbers 50000 seed [] in
  let pairs = xs |> List.map (fun x -> (x mod 1000, x)) |> List.stable_sort by_pair in
  List.fold_left digest 0 (List.stable_sort Int.compare xs) + List.fold_left (fun acc (_, x) -> digest acc x) 0 pairs
let () = Printf.printf "%d\n" (List.init 24 succ |> List.map round |> List.fold_left (+) 0)
