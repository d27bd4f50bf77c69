let satisfy test = function first :: rest when test first -> Some (first, rest) | _ -> None
let succeed value input = Some (value, input)
let and_then parser next input = match parser input with Some (value, rest) -> next value rest | None -> None
let or_else first second input = match first input with None -> second input | found -> found
let rec many parser input =
  or_else (and_then parser (fun item -> and_then (many parser) (fun items -> succeed (item :: items)))) (succeed []) input
let symbol (code : int) = satisfy (fun next -> next = code)
let chain operand sign combine =
  and_then operand (fun first ->
    and_then (many (and_then (symbol sign) (fun _ -> operand))) (fun rest -> succeed (List.fold_left combine first rest)))
let number input =
  let digit = satisfy (fun code -> code >= 48 && code <= 57) in
  and_then digit (fun first ->
    and_then (many digit) (fun rest -> succeed (List.fold_left (fun n d -> n * 10 + d - 48) 0 (first :: rest)))) input
let rec factor input =
  or_else number (and_then (symbol 40) (fun _ -> and_then sum (fun value -> and_then (symbol 41) (fun _ -> succeed value)))) input
and product input = chain factor 42 (fun a b -> a * b mod 10007) input
and sum input = chain product 43 (fun a b -> (a + b) mod 10007) input
let rec sample depth =
  if depth = 0 then "123" else "(" ^ sample (depth - 1) ^ "+45*" ^ sample (depth - 1) ^ ")*" ^ string_of_int depth
let () =
  let input = List.map Char.code (List.of_seq (String.to_seq (sample 10))) in
  let values = List.init 1500 (fun n -> match sum (48 + n mod 10 :: 43 :: input) with Some (value, _) -> value | None -> 0) in
  Printf.printf "%d\n" (List.fold_left (+) 0 values)
