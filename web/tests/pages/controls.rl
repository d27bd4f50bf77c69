// Controls that follow a model, which is a text for each one's id.
import Html (Attr, button, div, form, id, input, onChange, onClick, onInput, option, select, text, type', value);

data Message = Set String String | SlowlySet String String | Toggle String;

get = \name model. Option.withDefault "" (Map.get name model);

update = \message model. case message {
  Set name content => Map.insert name content model;
  SlowlySet name content => do { Sys.sleep 500; Map.insert name content model };
  Toggle name => Map.insert name (if get name model == "" then "on" else "") model
};

shout = \typed. Set "shout" (String.toUpper (String.replace "1" "" typed));

choices = \names. List.map (\name. option [value name] [text name]) names;

view = \model. div [] [
  Element "output" [] [text (String.join " " (List.map (\(name, content). name ++ "=" ++ content) (Map.toList model)))],
  input [id "shout", value (get "shout" model), onInput shout, Html.onEnter (Toggle "entered")],
  div [onClick (Toggle "row")] [
    input [id "box", type' "checkbox", Html.checked (get "box" model != ""), EventBind "change" (Toggle "box")]
  ],
  form [EventBind "input" (Set "edited" "yes")] [
    select [id "size", value (get "size" model), onChange (Set "size")] (choices ["", "s", "m"])
  ],
  div (if get "menu" model == "" then [] else [onClick (Set "menu" "")]) [button [id "menu", onClick (Set "menu" "open")] []],
  select [id "count", value (get "count" model), onChange (Set "count")] (choices ["", "1", "2", "21"]),
  button [id "slow", onClick (SlowlySet "count" "2")] [],
  input [id "range", value "150", Property "type" "range", Property "max" "200"],
  select [id "many", Property "multiple" "true"] (List.repeat 2 (option [Property "selected" "true"] []))
];

main = Page Map.empty view update "body";
