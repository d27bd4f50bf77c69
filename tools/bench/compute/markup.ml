type html = Element of string * (string * string) list * html list | Text of string
let row n =
  Element ("tr", ["class", if n mod 2 = 0 then "even" else "odd"], [
    Element ("td", [], [Text (string_of_int n)]);
    Element ("td", [], [Element ("a", ["href", "/items/" ^ string_of_int n], [Text "A plain description of the item"])]);
    Element ("td", ["title", "Fish & \"chips\""], [Text "1 < 2 & 3 > 2"])])
let escape out = String.iter (function
  | '&' -> Buffer.add_string out "&amp;"
  | '<' -> Buffer.add_string out "&lt;"
  | '>' -> Buffer.add_string out "&gt;"
  | '"' -> Buffer.add_string out "&quot;"
  | '\'' -> Buffer.add_string out "&#39;"
  | c -> Buffer.add_char out c)
let rec render out = function
  | Text text -> escape out text
  | Element (tag, attributes, children) ->
    Buffer.add_char out '<'; Buffer.add_string out tag;
    List.iter (fun (name, value) ->
      Buffer.add_char out ' '; Buffer.add_string out name; Buffer.add_string out "=\"";
      escape out value; Buffer.add_char out '"') attributes;
    Buffer.add_char out '>';
    List.iter (render out) children;
    Buffer.add_string out "</"; Buffer.add_string out tag; Buffer.add_char out '>'
let page first =
  let out = Buffer.create 16 in
  render out (Element ("table", ["id", "items"], List.init 100 (fun n -> row (first + n))));
  Buffer.contents out
let () = Printf.printf "%d\n" (List.fold_left (+) 0 (List.init 4000 (fun n -> String.length (page n))))
