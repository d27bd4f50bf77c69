import Html (Html, Page, button, div, input, p, text);
import Visits;

data Model = Model { name : String, greeting : String };
data Message = Rename String | Greet;

// The arrow says where a function runs. To call one on the other tier is a remote call.
greet : String -server-> String = \name.
  "Hello, \{name}, from the \{here ()}. This is visit \{Visits.record ()}";

update : Message -client-> Model -client-> Model = \message model. case message {
  Rename name => model with { name };
  Greet => model with { greeting = greet model.name }
};

view : Model -client-> Html Message = \model.
  div [] [
    input [Html.value model.name, Html.onInput Rename, Html.onEnter Greet],
    button [Html.onClick Greet] [text "Greet"],
    p [] [text model.greeting]
  ];

main = Page (Model { name = "world", greeting = "" }) view update "body";

test "the page shows the server's greeting" = do {
  let model = Model { name = "", greeting = "" } |> update (Rename "Ada") |> update Greet;
  Test.equal "Hello, Ada, from the server. This is visit 1" model.greeting;
  Test.isTrue (String.contains model.greeting (Html.render (view model)))
};
