// A to-do list that the server keeps. `rpcc run --web examples/todo/todo.rl` prints its address.
import Html (text, div, h1, ul, li, form, footer, input, button, label, span, p, class);

// The server

data Task = Task { id : Int, title : String, done : Bool };

store tasks : Table Int Task;
store lastId : Ref {server} Int = ref 0;

data Change = Load | Add String | Rename Int String | Toggle Int | Delete Int | ClearDone;

checked : String -server-> String = \title.
  if String.length title > 200 then fail "A task has at most 200 characters."
  else String.trim title;

// The one entry point. It answers with the whole list, so a page sees other pages' changes too.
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
  Table.values tasks
};

// The page

data Filter = All | Active | Done;

data Model = Model {
  list : List Task,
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
  | Show Filter
  | Send Change;

update : Message -client-> Model -client-> Model = \message model. case (message, model.editing) {
  (Draft title, _) => model with { draft = title };
  (Submit, _) => model with { list = change (Add model.draft), draft = "" };
  (Edit id title, _) => model with { editing = Some (id, title) };
  (Finish, Some (id, title)) => model with { list = change (Rename id title), editing = None };
  (Finish, None) => model;
  (Cancel, _) => model with { editing = None };
  (Show filter, _) => model with { filter = filter };
  (Send request, _) => model with { list = change request }
};

named : String -> Attr m = \name. Attribute "aria-label" name;

viewDraft : String -client-> Html Message = \draft. do {
  let hint = Html.placeholder "What needs doing?";
  let field = input [class "new", hint, Html.autofocus, Html.value draft, Html.onInput Draft];
  form [Html.onSubmit Submit] [field]
};

viewEditor : Int -client-> String -client-> Html Message = \id draft.
  input [
    class "edit",
    named "Task",
    Html.autofocus,
    Html.value draft,
    Html.onInput (Edit id),
    Html.onEnter Finish,
    Html.onBlur Finish,
    Html.onEscape Cancel
  ];

viewTitle : Task -client-> List (Html Message) = \(Task { id, title, done }). [
  input [Html.type' "checkbox", named "Done", Html.checked done, Html.onClick (Send (Toggle id))],
  label [Html.onDoubleClick (Edit id title)] [text title],
  button [class "delete", named "Delete", Html.onClick (Send (Delete id))] [text "×"]
];

viewTask : Option (Int, String) -client-> Task -client-> Html Message = \editing task. do {
  let content = case editing {
    Some (id, draft) if id == task.id => [viewEditor id draft];
    _ => viewTitle task
  };
  li [Html.key (show task.id), Html.classes [("done", task.done)]] content
};

viewFooter : Model -client-> Html Message = \model. do {
  let left = List.count (\task. not task.done) model.list;
  let mark = \filter. Html.classes [("chosen", filter == model.filter)];
  let choice = \filter. button [mark filter, Html.onClick (Show filter)] [text (show filter)];
  let ifAnyDone = Html.disabled (left == List.length model.list);
  footer [] [
    span [] [text (show left ++ " left")],
    div [class "filters"] (List.map choice [All, Active, Done]),
    button [class "clear", ifAnyDone, Html.onClick (Send ClearDone)] [text "Clear done"]
  ]
};

view : Model -client-> Html Message = \model. do {
  let isShown = \task. model.filter == All or task.done == (model.filter == Done);
  let rows = model.list |> List.filter isShown |> List.map (viewTask model.editing);
  let card = div [class "card"] [viewDraft model.draft, ul [] rows, viewFooter model];
  div [class "todo"] [h1 [] [text "To do"], card, p [] [text "Double-click a task to edit it."]]
};

main = Page (Model (change Load) "" None All) view update "body";
