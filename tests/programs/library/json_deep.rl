// Neither direction recurses on the data.
// no-stress: each collection would copy a large live heap
data Nest = Nest (List Nest);
nest : Int -> Nest -> Nest = \depth inner. if depth == 0 then inner else nest (depth - 1) (Nest [inner]);

main = do {
  let deep = nest 200_000 (Nest []);
  let text = Json.encode deep;
  (String.length text, Json.decode text == Ok deep, Json.decode @Int (String.repeat 500_000 "["))
}
