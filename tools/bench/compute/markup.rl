// Writes a tree as markup into a buffer, and escapes its text one character at a time.
data Node = Element String (List (String, String)) (List Node) | Text String;

escape : {l}. Buffer {l} -l-> String -l-> Unit = \out text. do {
  let bytes = Bytes.fromString text;
  Int.each 0 (Bytes.length bytes) (\i. case Bytes.at i bytes {
    '&' => Buffer.add "&amp;" out;
    '<' => Buffer.add "&lt;" out;
    '>' => Buffer.add "&gt;" out;
    '"' => Buffer.add "&quot;" out;
    code => Buffer.addCode code out
  })
};

render : {l}. Buffer {l} -l-> Node -l-> Unit = \out node. case node {
  Text text => escape out text;
  Element tag attributes children => do {
    Buffer.add "<" out; Buffer.add tag out;
    List.each (\(name, value). do { Buffer.add " \{name}=\"" out; escape out value; Buffer.add "\"" out }) attributes;
    Buffer.add ">" out;
    List.each (render out) children;
    Buffer.add "</\{tag}>" out
  }
};

row : Int -> Node = \n. Element "tr" [("class", if n % 2 == 0 then "even" else "odd")] [
  Element "td" [] [Text "\{n}"],
  Element "td" [] [Element "a" [("href", "/items/\{n}")] [Text "A plain description of the item"]],
  Element "td" [("title", "Fish & \"chips\"")] [Text "1 < 2 & 3 > 2"]
];

page : Int -> String = \first. do {
  let out = Buffer.empty ();
  render out (Element "table" [("id", "items")] (List.map row (List.range first (first + 100))));
  Buffer.toString out
};

main : Int = List.sum (List.map (\n. String.length (page n)) (List.range 0 4000))
