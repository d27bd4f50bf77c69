// JSON names, JSON of any form, absent members, times and bytes.
data State = Open "open" | Closed "closed" { why "reason" : String } | Moved "moved-to" Int;
data Issue = Issue { kind "type" : String, state : State, extra "x-extra" : Option Json.Value };
data Update = Update { name : Json.Field String, bio : Json.Field (Option String), age : Json.Field Int };

report : forall a. Result a String -> Unit = \result.
  println (case result { Ok value => show value ++ " " ++ Json.encode value; Err problem => problem });

main = do {
  List.each (\text. report (Json.decode @Issue text)) [
    "{\"type\": \"bug\", \"state\": \"open\", \"x-extra\": {\"a\": []}}",
    "{\"type\": \"bug\", \"state\": {\"closed\": {\"reason\": \"done\"}}}",
    "{\"type\": \"bug\", \"state\": {\"moved-to\": [null]}}",
    "{\"kind\": \"bug\", \"state\": \"open\"}",
    "{\"type\": \"bug\", \"state\": \"Open\"}",
  ];
  List.each (\text. report (Json.decode @Update text))
    ["{}", "{\"bio\": null}", "{\"age\": 3, \"bio\": \"b\"}", "{\"name\": \"n\", \"age\": 3}", "{\"name\": null}"];
  report (Json.decode @(List (Json.Field Int), Json.Field (Option Int)) "[[null, 1], [null]]");
  List.each (\text. report (Json.decode @Json.Value text)) [
    "[null, true, -0, 1.0, 1e2, 9223372036854775807, 9223372036854775808, \"é\", [], {}]",
    "{\"b\": 1, \"a\": {\"\": null}, \"b\": 2}",
    "{\"a\": [1e999]}",
  ];
  List.each (\text. report (Json.decode @(Time, Bytes) text)) [
    "[\"2026-01-31 10:05:00.12+01:00\", \"AP8\"]",
    "[\"2026-02-30T00:00:00Z\", \"\"]",
    "[0, \"\"]",
    "[\"2026-01-31T09:05:00Z\", \"A\"]",
  ]
}
