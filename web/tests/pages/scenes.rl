// Variants of the pages in `faults/`. The path names the scene, and the `output` lists the messages so far.
import Html (..);

data Model = Model { scene : String, step : Int, log : List String, text : String };
data Message = Next | SlowNext | Note String | NoteAndNext String | Type String;

update : Message -client-> Model -client-> Model = \message model. case message {
  Next => model with { step = model.step + 1 };
  SlowNext => do { Sys.sleep 300; update (NoteAndNext "slow") model };
  Note entry => model with { log = model.log ++ [entry] };
  NoteAndNext entry => update Next (update (Note entry) model);
  Type typed => model with { text = typed }
};

when : Bool -> Html Message -> List (Html Message) = \holds view. if holds then [view] else [];

scroller : Html Message =
  div [class "scroller", style "height: 50px; overflow: auto"] (List.map (\n. p [] [text (show n)]) (List.range 0 50));

rows : List Int -> Html Message = \numbers.
  ul [] (List.map (\n. li [key (show n)] [input [id "row\{n}"], if n == 0 then scroller else none]) numbers);

radio : String -> Html Message = \group. input [type' "radio", name group];

scene : Model -client-> List (Html Message) = \model. case (model.scene, model.step) {
  ("removed", 0) => [button [id "once", onClick SlowNext] []];
  ("submit", step) =>
    [form [onSubmit SlowNext] [button [id "once", disabled (step > 0)] [span [] [text "Send"]]]];
  ("spinner", step) =>
    [button [id "once", disabled (step > 0), onClick SlowNext] [if step > 0 then i [] [] else b [] [text "Send"]]];
  ("busy", step) =>
    [form [onSubmit (Note "sent")] [button [id "once", disabled (step > 0), onClick Next] []]];
  ("unkeyed", step) =>
    List.map (\word. button [class word, onClick (if word == "a" then SlowNext else Note word)] [text word])
      (List.drop step ["a", "b", "c", "d"]);
  ("enter" | "hidden" | "disabled", step) => do {
    let goes = if step == 0 then [] else [Attribute model.scene ""];
    let field = input (goes ++ [autofocus, onEnter (NoteAndNext "enter"), onBlur (Note "blur"), onChange Note]);
    [form [EventBind "focusout" (Note "out"), onSubmit (Type "")] (when (step == 0 or model.scene != "enter") field)]
  };
  ("rows", step) =>
    [rows (Option.withDefault [] (List.get step [[0, 1, 2, 3, 4], [1, 2, 3, 4, 0], [0, 1, 2, 3, 4], [0, 3, 2, 1, 4, 5]]))];
  ("notice", step) =>
    when (step == 1) (div [class "notice"] [text "Saved"]) ++ [scroller] ++ when (step == 0) (div [class "wait"] []);
  ("hint", _) => when (model.text != "") (div [] [text "Too short"]) ++ [div [] [input [value model.text, onInput Type]]];
  ("growing", _) => do {
    let row = \held. div [classes [("empty", held == "")]] (input [value held, onInput Type] :: when (held != "") (b [] []));
    row model.text :: when (model.text != "") (row "")
  };
  ("texts", step) => [p [] [text "Total: ", text (show step), none, text " items", b [] [text "!"], text (show step)]];
  ("radios", step) => [radio "q\{step}", radio "q\{step}", radio "q\{step + 1}"];
  ("controls", _) => [
    form [] [
      input [id "fixed", value "fixed"],
      input [id "later", value model.text, onChange (\typed. Type (String.toUpper typed))],
      select [value "b"] [option [] [text "a"], option [] [text "b"], option [] [text "c"]],
      input [id "on", type' "radio", name "r", checked True],
      input [id "off", type' "radio", name "r", checked False],
      button [id "reset", type' "reset"] []
    ]
  ];
  ("links", step) => [a [class "x", Property "className" "y", href (if step == 1 then " JavaScript:1" else "/a")] []];
  ("deep", step) => [List.foldl (\inner _. span [] [inner]) none (List.range 0 (1400 + 200 * step))];
  _ => []
};

main = App {
  init = \url. (Model (String.join "/" url.path) 0 [] "", []),
  update = \message model. (update message model, []),
  view = \model. div [] [
    button [id "next", onClick Next] [text (show model.step)],
    section [] (scene model),
    output [] [text (String.join " " model.log)]
  ],
  subscriptions = \_. []
};
