// A to-do list that the server keeps. `rpcc run --web examples/todo/todo.rl` prints its address.
import Html (text, a, div, h1, ul, li, form, footer, nav, input, button, label, span, p, class);

// The server

data Task = Task { id : Int, title : String, done : Bool };

store tasks : Table Int Task;
store lastId : Ref {server} Int = ref 0;

data Change = Load | Add String | Rename Int String | Toggle Int | Delete Int | ClearDone;

checked : String -server-> String = \title.
  if String.length title > 200 then fail "A task has at most 200 characters."
  else String.trim title;

all : Unit -server-> List Task = \_. Table.values tasks;

change : Change -server-> List Task = \request. do {
  case request {
    Load => ();
    Add title if checked title == "" => ();
    Add title => do {
      lastId := !lastId + 1;
      Table.put !lastId (Task !lastId (checked title) False) tasks
    };
    Rename id title if checked title == "" => Table.remove id tasks;
    Rename id title =>
      Table.update id (Option.map (\task. task with { title = checked title })) tasks;
    Toggle id => Table.update id (Option.map (\task. task with { done = not task.done })) tasks;
    Delete id => Table.remove id tasks;
    ClearDone =>
      Table.values tasks
        |> List.filter (\task. task.done)
        |> List.each (\task. Table.remove task.id tasks)
  };
  all ()
};

// The page

data Filter = All | Active | Done;

// `unsent` has the changes that the server has yet to answer, oldest first. The first is on its way.
data Model = Model {
  saved : List Task,
  unsent : List Change,
  problem : Option String,
  draft : String,
  editing : Option (Int, String),
  filter : Filter
};

data Message
  = Draft String
  | Submit
  | Edit Int String
  | Finish
  | Cancel
  | Visit Url
  | Send Change
  | Answered (Result (List Task) String)
  | Saw (Result (List Task) String);

filterAt : Url -> Filter = \url. case url.path {
  ["active"] => Active;
  ["done"] => Done;
  _ => All
};

addressOf : Filter -> String = \filter. case filter {
  All => "/";
  Active => "/active";
  Done => "/done"
};

// What a change will do, so that the page shows it at once. A task has the id 0 until it is saved.
preview : List Task -> Change -> List Task = \list request. do {
  let edit = \id f. List.map (\task. if task.id == id then f task else task) list;
  case request {
    Load => list;
    Add title => list ++ [Task { id = 0, title, done = False }];
    Rename id title => edit id (\task. task with { title });
    Toggle id => edit id (\task. task with { done = not task.done });
    Delete id => List.filter (\task. task.id != id) list;
    ClearDone => List.filter (\task. not task.done) list
  }
};

// Changes go one at a time, so that the server gets them in order.
sendNext : Model -client-> (Model, List (Cmd Message)) = \model. case model.unsent {
  [] => (model, []);
  request :: _ => (model, [Cmd.attempt (\_. change request) Answered])
};

send : Change -client-> Model -client-> (Model, List (Cmd Message)) = \request model. do {
  let queued = model with { unsent = model.unsent ++ [request], problem = None };
  if List.isEmpty model.unsent then sendNext queued else (queued, [])
};

update : Message -client-> Model -client-> (Model, List (Cmd Message)) = \message model. case (
    message,
    model.editing
  ) {
  (Draft draft, _) => (model with { draft }, []);
  (Submit, _) if String.trim model.draft == "" => (model, []);
  (Submit, _) => send (Add model.draft) (model with { draft = "" });
  (Edit id title, _) => (model with { editing = Some (id, title) }, []);
  (Finish, Some (id, title)) => send (Rename id title) (model with { editing = None });
  (Finish | Cancel, _) => (model with { editing = None }, []);
  (Visit url, _) => (model with { filter = filterAt url }, []);
  (Send request, _) => send request model;
  (Saw result, _) => (model with { saved = Result.withDefault model.saved result }, []);
  (Answered (Ok saved), _) => sendNext (model with { saved, unsent = List.drop 1 model.unsent });
  (Answered (Err cause), _) => do {
    // A title that was refused goes back to the field.
    let draft = case (model.unsent, model.draft) {
      (Add title :: _, "") => title;
      (_, typed) => typed
    };
    sendNext (model with { draft, problem = Some cause, unsent = List.drop 1 model.unsent })
  }
};

viewDraft : String -client-> Html Message = \draft. do {
  let hint = Html.placeholder "What needs doing?";
  let field = input [class "new", hint, Html.autofocus, Html.value draft, Html.onInput Draft];
  form [Html.onSubmit Submit] [field]
};

viewEditor : Int -client-> String -client-> Html Message = \id draft.
  input [
    class "edit",
    Html.aria "label" "Task",
    Html.autofocus,
    Html.value draft,
    Html.onInput (Edit id),
    Html.onEnter Finish,
    Html.onBlur Finish,
    Html.onEscape Cancel
  ];

viewTitle : Task -client-> List (Html Message) = \(Task { id, title, done }). [
  input [
    Html.type' "checkbox",
    Html.aria "label" "Done",
    Html.checked done,
    Html.onClick (Send (Toggle id))
  ],
  label [Html.onDoubleClick (Edit id title)] [text title],
  button [class "delete", Html.aria "label" "Delete", Html.onClick (Send (Delete id))] [text "×"]
];

viewTask : Option (Int, String) -client-> Task -client-> Html Message = \editing task. do {
  let content = case editing {
    Some (id, draft) if id == task.id => [viewEditor id draft];
    _ => viewTitle task
  };
  li [
    Html.key (intToString task.id),
    Html.classes [("done", task.done)],
    Html.inert (task.id == 0)
  ] content
};

viewFooter : Filter -client-> List Task -client-> Html Message = \chosen list. do {
  let left = List.count (\task. not task.done) list;
  let choice = \(filter, name).
    a [Html.href (addressOf filter), Html.classes [("chosen", filter == chosen)]] [text name];
  let ifAnyDone = Html.disabled (left == List.length list);
  footer [] [
    span [] [text "\{left} left"],
    nav [class "filters"] (List.map choice [(All, "All"), (Active, "Active"), (Done, "Done")]),
    button [class "clear", ifAnyDone, Html.onClick (Send ClearDone)] [text "Clear done"]
  ]
};

view : Model -client-> Html Message = \model. do {
  let list = List.foldl preview model.saved model.unsent;
  let isShown = \task. model.filter == All or task.done == (model.filter == Done);
  let rows = list |> List.filter isShown |> List.map (viewTask model.editing);
  let busy = Html.aria "busy" (if List.isEmpty model.unsent then "false" else "true");
  div
    [class "todo"]
    [
      h1 [] [text "To do"],
      div [class "card", busy] [viewDraft model.draft, ul [] rows, viewFooter model.filter list],
      case model.problem {
        Some cause => p [class "problem", Html.role "alert"] [text cause];
        None => p [] [text "Double-click a task to edit it."]
      }
    ]
};

init : Url -client-> (Model, List (Cmd Message)) = \url. do {
  Browser.setTitle "To do";
  Browser.setLanguage "en";
  send Load (Model [] [] None "" None (filterAt url))
};

// Other pages' changes arrive by the watch. While this page's own are on their way, their answers
// bring the list, so that no change is both in the list and previewed.
subscriptions : Model -client-> List (Sub Message) = \model.
  Sub.url Visit :: (if List.isEmpty model.unsent then [Sub.watch all Saw] else []);

main = App { init, update, view, subscriptions };
