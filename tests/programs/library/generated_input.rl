// Every back end gives the same answers on seeded input. A line has how many answers were values, and their digest.
// no-stress: it makes thousands of values
report : forall a. String -> List (Option a) -> Unit = \name answers. do {
  let digest = Bytes.foldl (\sum byte. (sum * 31 + byte) % 1_000_000_007) 0 (Bytes.fromString (show answers));
  println "\{name}: \{List.count Option.isSome answers} of \{List.length answers}, \{digest}"
};

draw : forall a. Int -> (Random -> (a, Random)) -> List a = \count one. fst (Random.list count one (Random.seed count));

// One piece of each list, joined.
pick : List (List String) -> Random -> (String, Random) = \choices random.
  List.foldl
    (\(text, before) pieces. let { (piece, after) = Random.choose pieces before } (text ++ Option.withDefault "" piece, after) end)
    ("", random)
    choices;

zones = ["America/New_York", "Europe/London", "Australia/Lord_Howe", "Asia/Kathmandu", "Pacific/Apia", "America/Sao_Paulo"];

main = do {
  let dates = draw 1500 (pick [
    ["0000", "1900", "2000", "2024", "9999", "+012026", "-000001"],
    ["-01", "-02", "-02", "-04", "-12", "-13"],
    ["-01", "-28", "-29", "-30", "-31", "-00"],
    ["T", "t", " "],
    ["00:00", "23:59", "22:59", "12:30", "24:00"],
    [":00", ":59", ":60"],
    ["", ".5", ".123456", "."],
    ["Z", "z", "-01:00", "+23:59", ""],
  ]);
  report "fromIso" (List.map Time.fromIso dates);

  let anyTime = List.map Time.fromMillis (draw 300 (Random.int (-6_000_000_000_000_000_000) 6_000_000_000_000_000_000));
  let fromText = \time. Option.filter (\back. back == time) (Time.fromIso (Time.toIso time));
  report "toIso" (List.map (\time. Option.map Time.toIso (fromText time)) anyTime);
  let fromParts = \time. Option.filter (\back. back == time) (Time.fromUtc (Time.toUtc time));
  report "toUtc" (List.map (\time. Option.map Time.toUtc (fromParts time)) anyTime);

  // From 1970 to 2020, on which the versions of the database agree.
  let past = List.map Time.fromMillis (draw 100 (Random.int 0 1_577_836_800_000));
  let there = \zone time. Time.toParts zone time |> Option.map (\parts. (parts, Time.fromParts zone parts == Some time));
  report "zones" (List.concatMap (\zone. List.map (there zone) past) zones);

  let digits = draw 1500 (pick (List.repeat 5 ["", "", "A", "g", "w", "Zm9", "/", "+", "=", "==", " ", "-"]));
  report "fromBase64" (List.map Bytes.fromBase64 digits);
  let escapes = draw 1000 (pick (List.repeat 5 ["", "a", "/", "?", "#", "&", "=", "+", "%", "%41", "%C3", "%a9", "é", ":"]));
  report "Url" (List.map (\text. Option.map Url.toString (Url.parse text)) escapes);

  let keys = ["\"a\":", "\"b\":", "\"Branch\":"];
  let values = ["1", "null", "\"Empty\"", "[1,\"Empty\",\"k\",2,\"Empty\"]", "{}", "{\"a\":1.5}"];
  let objects = draw 200 (pick [["{"], keys, values, ["}", ",\"a\":3}"]]);
  let again = \decoded. Some (Result.map Json.encode decoded);
  report "Json.Value" (List.map (\text. again (Json.decode @Json.Value text)) objects);
  report "Map" (List.map (\text. again (Json.decode @(Map String (Option Int)) text)) objects);

  let numbers = draw 2000 (Random.int 0 500);
  let decoded = Result.orFail (Json.decode @(Set Int) (Json.encode numbers));
  let remaining = List.foldl (\set number. Set.remove number set) decoded (List.range 0 490);
  (Heap.toList (Heap.fromList numbers) == List.sort numbers, decoded == Set.fromList numbers, remaining)
}
