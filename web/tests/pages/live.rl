// Lists the results of two watches, one of which depends on the model, and says whether it is online.
import Html (button, div, id, li, onClick, p, text, ul);

store counts : Table Int Int;

count : Int -server-> Unit -server-> Int = \room _. case Table.get room counts {
  Some 2 => fail "two";
  other => Option.withDefault 0 other
};

add : Int -server-> Unit = \room.
  Table.update room (\old. Some (1 + Option.withDefault 0 old)) counts;

serve : Http.Request -server-> Http.Response = \request. case request.path {
  ["logout"] => do { Cookie.remove "user"; Http.text 200 "out" };
  _ => Http.page ()
};

data Model = Model { room : Int, seen : List String, user : String, states : List Bool };

data Message = Add | Move | Login | Done | Saw String | User String | Online Bool;

update : Message -client-> Model -client-> (Model, List (Cmd Message)) = \message model.
  case message {
    Add => (model, [Cmd.run (\_. do { add model.room; Done })]);
    Login => (model, [Cmd.run (\_. do { (\server: _. Cookie.set "user" 600_000 "ada") (); Done })]);
    Move => (model with { room = model.room + 1 }, []);
    Done => (model, []);
    Saw result => (model with { seen = model.seen ++ [result] }, []);
    User user => (model with { user }, []);
    Online state => (model with { states = model.states ++ [state] }, [])
  };

view : Model -client-> Html Message = \model.
  div [] [
    button [id "add", onClick Add] [text "Add"],
    button [id "move", onClick Move] [text "Move"],
    button [id "login", onClick Login] [text "Log in"],
    ul [] (List.map (\result. li [] [text result]) model.seen),
    p [id "user"] [text model.user],
    p [id "online"] [text (show model.states)]
  ];

subscriptions : Model -client-> List (Sub Message) = \model. [
  Sub.map Saw (Sub.watch (count model.room) (\result. "\{model.room} \{result}")),
  Sub.watch
    (\_. Option.withDefault "nobody" (Cookie.get "user"))
    (\name. User (Result.withDefault "" name)),
  Sub.online Online
];

main = App { init = \_. (Model 0 [] "" [], []), update, view, subscriptions };
