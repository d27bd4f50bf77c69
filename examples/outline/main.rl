// Shows the outline of a Markdown text as you type, by the library `marked` from npm.
//
//     npm install && rpcc run main.rl --web

data Heading = Heading { depth : Int, text : String };

foreign headings : String -client-> List Heading = js "glue.js" "headings";

foreign watchMedia : String -client-> Sub Bool = js "glue.js" "watchMedia";

data Model = Model { draft : String, isNarrow : Bool };

data Message = Typed String | Narrowed Bool;

update : client: Message -> Model -> (Model, List (Cmd Message)) = \message model. case message {
  Typed draft => (model with { draft }, []);
  Narrowed isNarrow => (model with { isNarrow }, [])
};

view : Model -client-> Html Message = \(Model { draft, isNarrow }). do {
  let shown = List.filter (\heading. heading.depth == 1 or not isNarrow) (headings draft);
  let line = \(Heading { depth, text }).
    Html.li [] [Html.text "\{String.repeat depth "#"} \{text}"];
  Html.div [] [
    Html.textarea [Html.value draft, Html.onInput Typed] [],
    Html.ul [] (List.map line shown)
  ]
};

main = App {
  init = \_. (Model { draft = "# Notes\n\n## Today\n", isNarrow = False }, []),
  update,
  view,
  subscriptions = \_. [Sub.map Narrowed (watchMedia "(max-width: 500px)")]
};
