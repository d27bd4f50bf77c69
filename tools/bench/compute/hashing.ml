let count_words words =
  let counts = Hashtbl.create 16 and seed = ref 1 in
  for _ = 1 to words do
    seed := !seed * 48271 mod 2147483647;
    let word = "word" ^ string_of_int (!seed mod 20000) in
    Hashtbl.replace counts word (Option.value ~default:0 (Hashtbl.find_opt counts word) + 1)
  done;
  Hashtbl.fold (fun word count sum -> sum + String.length word * count * count) counts 0
let longest_chain below =
  let memo = Hashtbl.create 16 and longest = ref 0 in
  let rec length n = if n = 1 then 1 else match Hashtbl.find_opt memo n with
    | Some known -> known
    | None -> let found = 1 + length (if n mod 2 = 0 then n / 2 else 3 * n + 1) in Hashtbl.add memo n found; found in
  for n = 1 to below - 1 do longest := Int.max !longest (length n) done;
  !longest + Hashtbl.length memo
let () = Printf.printf "%d\n" (count_words 2000000 + longest_chain 400000)
