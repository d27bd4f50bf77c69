// Each form of JSON in both directions, and the errors of decoding.
data User = User { name : String, age : Int, email : Option String, tags : List String };
data Shape = Dot | Rect Float Float | Circle { radius : Float };
data Colour = Red | Green;

roundTrip : forall a. a -> Unit = \value.
  let { text = Json.encode value } println (text ++ " " ++ show (Json.decode text == Ok value)) end;

report : forall a. Result a String -> Unit = \result. println (case result { Ok value => show value; Err problem => problem });

main = do {
  roundTrip ((), True, Int.minValue, 1.5, 1e300, "é\"\\\n\u{1}\u{1F600}");
  roundTrip (User "Ada" 36 None ["a"], Array.fromList [1, 2], [[], [Red, Green]]);
  roundTrip [Dot, Rect 1.0 2.0, Circle 0.5];
  roundTrip ([None, Some None, Some (Some 1)], Some (), [Ok 1, Err "e"]);
  report (try (\_. Json.encode [0.0 / 0.0]));
  report (Json.decode @User "\u{FEFF} {\"tags\": [], \"x\": {\"y\": [1]}, \"age\": 1, \"name\": \"\\u00e9\\ud83d\\ude00\\ud83d\\/\", \"age\": 2e1}");
  report (Json.decode @(List (String, List Int)) "{\"a\": [1], \"b\": []}");
  report (Json.decode @(List (String, List Int)) "{\"a\": [1], \"b\": [null]}");
  report (Json.decode @(List User) "[{\"name\": \"a\", \"age\": 1, \"tags\": [\"x\", 2]}]");
  report (Json.decode @User "{\"name\": 1, \"tags\": []}");
  List.each (\text. report (Json.decode @Shape text))
    ["\"Rect\"", "{\"Dot\": []}", "{\"Rect\": [1]}", "{\"Rect\": [1, true]}", "{\"Circle\": {\"radius\": 1e999}}", "{}"];
  List.each (\text. report (Json.decode @(Option Int) text)) ["1.5", "9223372036854775808", "-0", "[1]"];
  List.each (\text. report (Json.decode @Unit text))
    ["", "nul", "01", "-", "1.", "[1,]", "[1 2]", "{1}", "{\"a\" 1}", "{\"a\":1,}", "\"a", "\"\\x\"", "\"\\u12\"", "\"\t\"", "[\n é]"];
  report ((\server: text. Json.decode @(Bool, Float) text) "[false, 2]")
}
