// Decodes seeded mutations of a document. Whatever is accepted must survive a round trip, and the digest of all
// verdicts holds every implementation to the same values and the same errors.
data Shape = Dot | Rect Float Int | Circle { radius : Float };
data Drawing = Drawing { name : String, shapes : List Shape, size : Option (Option Int), notes : List (String, Array Bool) };

document : String = "{\"name\":\"é\\n\\ud83d\\ude00\",\"shapes\":[\"Dot\",{\"Rect\":[-1.5e3,20]},{\"Circle\":{\"radius\":0}}],"
  ++ "\"size\":[12],\"notes\":{\"a\":[true,false]},\"other\":null}";

pieces : Array String = Array.fromList (String.split "|" "||[|]|{|}|,|:|\"|\\|\\u|0|9|-|.|e|E99|null|[]|{}| |\n|\u{1F600}|\u{1}");

state : Ref {client} Int = ref 8259;

below : Int -client-> Int = \bound. do {
  state := !state * 6364136223846793005 + 1442695040888963407;
  Int.modBy bound (Int.shiftRight 33 !state)
};

mutate : String -client-> String = \text.
  let { at = below (String.length text) }
    String.take at text ++ Array.at (below (Array.length pieces)) pieces ++ String.drop (at + below 3) text
  end;

verdict : String -client-> String = \text.
  case Json.decode @Drawing text {
    Ok drawing if Json.decode (Json.encode drawing) == Ok drawing => "accepted " ++ show drawing;
    Ok _ => fail ("no round trip: " ++ text);
    Err problem => problem;
  };

main = do {
  let verdicts = List.initialize 4000 (\round. verdict (if Int.isEven round then mutate document else mutate (mutate document)));
  let count = \start. List.count (String.startsWith start) verdicts;
  (count "accepted", count "invalid JSON", count "at $", Crypto.sha256 (String.join "\n" verdicts))
}
