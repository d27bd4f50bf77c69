// The twin of routes.go: four routes of the kinds that web frameworks are compared on.

import Html (..);

data Greeting = Greeting { message : String };
data Row = Row { id : Int, number : Int };

store numbers : Table Int Int;
store sayings : Table Int String;

server fill = \_. do {
  Int.each 0 10_000 (\id. Table.put id (id * 31 % 997) numbers);
  Int.each 0 12 (\id. Table.put id "\{id * 7 % 12}: <script>alert(1)</script> & フレームワーク, in a row of a table" sayings)
};

server row = \seed index. do {
  let id = (seed + index) * 7919 % 10_000;
  Row id (Option.expect "no such row" (Table.get id numbers))
};

server saying = \(id, said). tr [] [td [] [text (show (id : Int))], td [] [text said]];

server sheet = \rows. element "html" [] [
  element "body" [] [table [] (tr [] [th [] [text "id"], th [] [text "saying"]] :: List.map saying rows)],
];

serve : Request -server-> Response = \request. do {
  let seed = Option.withDefault 0 (Option.andThen String.toInt (Http.param "seed" request));
  case request.path {
    ["json"] => Http.json 200 (Greeting "Hello, World!");
    ["row"] => Http.json 200 (row seed 0);
    ["rows"] => Http.json 200 (List.map (row seed) (List.range 0 20));
    ["table"] => Http.html 200 (sheet (List.sortBy snd (Table.toList sayings)));
    ["fill"] => do { fill (); Http.empty 200 };
    _ => Http.page ();
  }
}
