type token = Number of int | Name of int | Mark of int
let source lines =
  let text = Buffer.create 16 in
  for i = 0 to lines - 1 do
    Buffer.add_string text "let total = (width + ";
    Buffer.add_string text (string_of_int (i * 7919 mod 10007));
    Buffer.add_string text (if i mod 3 = 0 then ") * height;\n" else ") - margin / 2;\n")
  done;
  Buffer.contents text
let is_digit c = c >= '0' && c <= '9'
let is_letter c = c >= 'a' && c <= 'z'
let rec skip test at text = if at < String.length text && test text.[at] then skip test (at + 1) text else at
let rec digits value at stop text =
  if at = stop then value else digits (value * 10 + Char.code text.[at] - 48) (at + 1) stop text
let rec tokens found at text =
  if at = String.length text then found
  else
    let c = text.[at] in
    if is_digit c then let stop = skip is_digit at text in tokens (Number (digits 0 at stop text) :: found) stop text
    else if is_letter c then let stop = skip is_letter at text in tokens (Name (stop - at) :: found) stop text
    else if c <= ' ' then tokens found (at + 1) text
    else tokens (Mark (Char.code c) :: found) (at + 1) text
let weigh sum = function Number n -> sum + n | Name n -> sum + 2 * n | Mark n -> sum + 3 * n
let () =
  let weights = List.init 6000 (fun n -> List.fold_left weigh 0 (tokens [] 0 (source (500 + n mod 7)))) in
  Printf.printf "%d\n" (List.fold_left (+) 0 weights)
