type account = { name : string; balance : int; history : int list }
let rec take count = function first :: rest when count > 0 -> first :: take (count - 1) rest | _ -> []
let churn size rounds =
  let accounts = Array.init size (fun i -> { name = "user" ^ string_of_int i; balance = i; history = [] }) in
  let seed = ref 1 and total = ref 0 in
  for _ = 1 to rounds do
    for _ = 1 to size do
      seed := !seed * 48271 mod 2147483647;
      let index = !seed mod size and amount = !seed mod 100 in
      let old = accounts.(index) in
      accounts.(index) <- { old with balance = old.balance + amount; history = amount :: take 2 old.history }
    done;
    let balances = Array.to_list accounts |> List.filter (fun a -> a.balance mod 4 = 0) |> List.map (fun a -> a.balance) in
    total := !total + List.fold_left (+) 0 balances
  done;
  !total
let () = Printf.printf "%d\n" (churn 500000 4)
