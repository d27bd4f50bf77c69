module M = Map.Make (Int)
let rec churn n x counts = if n = 0 then counts else
  let key = x mod 20000 in
  let next = match M.find_opt key counts with
    | None -> M.add key 1 counts
    | Some count -> if count = 5 then M.remove key counts else M.add key (count + 1) counts in
  churn (n - 1) (x * 48271 mod 2147483647) next
let () = Printf.printf "%d\n" (churn 1500000 1 M.empty |> M.bindings |> List.fold_left (fun acc (key, count) -> acc + key * count) 0)
