// A table of keyed rows, as `twin.js` has by hand. At `/lazy` each row is under `Html.lazy`.
import Html (..);

data Row = Row { number : Int, caption : String };
data Model = Model { isLazy : Bool, list : List Row, chosen : Int, next : Int };
data Message = Create | Update | Select Int | Swap | Remove Int | Clear;

swap : List Row -> List Row = \list. do {
  let all = Array.fromList list;
  all |> Array.set 1 (Array.at 998 all) |> Array.set 998 (Array.at 1 all) |> Array.toList
};

update : Message -> Model -> Model = \message model. case message {
  Create => do {
    let made = \(number : Int). Row { number, caption = "row number \{number}" };
    model with { list = List.map made (List.range model.next (model.next + 1000)), next = model.next + 1000 }
  };
  Update => do {
    let marked = \index row. if index % 10 == 0 then row with { caption = row.caption ++ " !!!" } else row;
    model with { list = List.indexedMap marked model.list }
  };
  Select chosen => model with { chosen };
  Swap => model with { list = swap model.list };
  Remove number => model with { list = List.filter (\row. row.number != number) model.list };
  Clear => model with { list = [] }
};

viewRow : (Row, Bool) -client-> Html Message = \(Row { number, caption }, isChosen).
  tr [key (intToString number), class (if isChosen then "chosen" else "")] [
    td [class "number"] [text (intToString number)],
    td [class "caption"] [a [class "select", onClick (Select number)] [text caption]],
    td [class "action"] [a [class "remove", onClick (Remove number)] [span [class "icon"] [text "x"]]],
    td [class "rest"] []
  ];

view : Model -client-> Html Message = \model. do {
  let control = \(called, message). button [id called, onClick message] [text called];
  let shown = \row. do {
    let state = (row, row.number == model.chosen);
    if model.isLazy then lazy viewRow state else viewRow state
  };
  div [] [
    p [] (List.map control [("create", Create), ("update", Update), ("swap", Swap), ("clear", Clear)]),
    table [] [tbody [] (List.map shown model.list)]
  ]
};

main = App {
  init = \url. (Model (url.path == ["lazy"]) [] 0 1, []),
  update = \message model. (update message model, []),
  view,
  subscriptions = \_. []
};
