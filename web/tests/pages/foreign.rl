// Calls of JavaScript, with one line of the page for each. The button turns a subscription on and off.

data User = User { name : String, age : Option Int, kind "type" : String };

foreign describe : a -client-> String = js "foreign/glue.js" "describe";
foreign same : a -> b = js "foreign/glue.js" "same";
foreign later : client: Int -> String -> String = js "foreign/glue.js" "later";
foreign throws : Bool -client-> Unit = js "foreign/glue.js" "throws";
foreign nothing : Unit -client-> Option Int = js "foreign/glue.js" "default";
foreign cbrt : Float -> Float = c "cbrt", js "foreign/glue.js" "cbrt";
foreign feed : String -client-> Sub Int = js "foreign/glue.js" "feed";

results : Unit -client-> List String = \_. [
  describe (User { name = "é\"", age = None, kind = "admin" }),
  describe (9007199254740993, 1.0, [True], Bytes.fromString "hi"),
  show (same 9007199254740993 : Int),
  show (same [(1, "a")] : List (Int, String)),
  show (same (0.0 / 0.0) : Float),
  show (try (\_. (same [1.5] : List Int))),
  later 5 "awaited",
  show (try (\_. throws False), Result.attempt (\_. throws True)),
  show (nothing ()),
  show (cbrt 27.0, (\server: x. cbrt x) 8.0)
];

data Message = Toggled | Fed Int;

main = App {
  init = \_. ((results (), False, 0), []),
  update = \message (lines, isOn, sum). case message {
    Toggled => ((lines, not isOn, sum), []);
    Fed n => ((lines, isOn, sum + n), [])
  },
  view = \(lines, _, sum).
    Html.div
      []
      ([Html.button [Html.onClick Toggled] [Html.text (show sum)]]
        ++ List.map (\line. Html.p [] [Html.text line]) lines),
  subscriptions = \(_, isOn, _). if isOn then [Sub.map Fed (feed "numbers")] else []
};
