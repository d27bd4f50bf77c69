// An `App` that lists its messages in its `output`.
import Html (..);

data Key = Key { key : String, shiftKey : Bool };
data Named = Named { id : String };
data Click = Click { currentTarget : Named, target : Named, relatedTarget : Option Named };
data Wrong = Wrong { kind "type" : Int };
data Token = Token String;

data Model = Model { url : Url, log : List String, isTicking : Bool, ticks : Int, isLoaded : Bool };
data Message = Note String | Visit Url | Loaded | Start (List (Cmd Message)) | Do (Unit -client-> String) | Toggle | Tick;

slowly : Int -server-> String -server-> String = \delay answer. do { Sys.sleep delay; answer };
refuse : Unit -server-> String = \_. fail "refused";
login : Unit -server-> Sealed Token = \_. Sealed.seal (Token "Ada");
whose : Sealed Token -server-> String = \sealed. case Sealed.unseal sealed { Token user => user };

// The long part of a page comes later than its address, as if from the server.
load : List (Cmd Message) = [Cmd.latest "load" (Cmd.run (\_. do { Sys.sleep 50; Loaded }))];

update : Message -client-> Model -client-> (Model, List (Cmd Message)) = \message model. case message {
  Note entry => (model with { log = model.log ++ [entry] }, []);
  Visit url => (model with { url, isLoaded = model.isLoaded and url.path == model.url.path }, load);
  Loaded => (model with { isLoaded = True }, []);
  Start commands => (model, commands);
  Do action => update (Note (action ())) model;
  Toggle => (model with { isTicking = not model.isTicking }, []);
  Tick => (model with { ticks = model.ticks + 1 }, [])
};

answer : Int -client-> String -client-> Cmd Message = \delay reply. Cmd.run (\_. Note (slowly delay reply));

countDown : Int -client-> Message = \n. if n == 0 then Note "counted" else Start [Cmd.run (\_. countDown (n - 1))];

control : String -client-> Message -client-> Html Message = \called message. button [id called, onClick message] [text called];

effect : String -client-> (Unit -client-> Unit) -client-> Html Message = \called action.
  control called (Do (\_. do { action (); called }));

renders : Ref {client} Int = ref 0;

counted : (String, Bool) -client-> Html Message = \(word, isOn). do { renders := !renders + 1; i [] [text "\{word} \{isOn}"] };

view : Model -client-> Html Message = \model. div [] [
  h1 [] [text (show (model.url.path, model.url.query, model.url.fragment))],
  output [] [text (String.join " " model.log)],
  var [] [text (show model.ticks)],
  control "both" (Start [answer 400 "slow", answer 0 "quick"]),
  control "latest" (Start (List.map (Cmd.latest "search") [answer 0 "old", answer 100 "new"])),
  control "attempt" (Start [Cmd.map Note (Cmd.attempt (\_. refuse ()) show)]),
  control "fail" (Start [Cmd.run (\_. Note (refuse ()))]),
  control "loop" (countDown 20000),
  control "toggle" Toggle,
  effect "push" (\_. Browser.push "/pushed?a=b c"),
  effect "jump" (\_. Browser.push "#far"),
  effect "replace" (\_. Browser.replace "?r=1"),
  effect "back" Browser.back,
  effect "away" (\_. Browser.push "//other.test/"),
  effect "script" (\_. Browser.load "javascript:1"),
  effect "focus" (\_. Browser.focus "late"),
  if List.member "focus" model.log then input [id "late"] else none,
  effect "head" (\_. do {
    Browser.setTitle "<Title>";
    Browser.setLanguage "fr";
    Browser.setIcon "data:,icon";
    List.each (Browser.setMeta "description") ["first", "\"second\""];
    Browser.setMeta "og:title" "Shared"
  }),
  effect "keep" (\_. do { Storage.set "n" 1; Storage.set "gone" 1; Storage.remove "gone"; Storage.set "é" (login ()) }),
  effect "fill" (\_. Storage.set "large" (String.repeat 6_000_000 "x")),
  control "recall" (Do (\_. show (Storage.get @Int "n", Storage.get @Float "n", Storage.get @Int "gone", Option.map (\sealed. whose sealed) (Storage.get "é")))),
  control "renders" (Do (\_. show !renders)),
  lazy (\ticks. p [] [lazy counted ("inner", ticks > 0), lazy counted ("fixed", True)]) (Int.min model.ticks 2),
  p [id "outer", on "click" (\(Click outer inner related). Note "\{outer.id}/\{inner.id}/\{related}")] [
    b [id "inner"] [text "inner"],
    b [id "stop", stopPropagation (onClick (Note "stopped"))] [text "stop"]
  ],
  b [id "wrong", on "click" (\(Wrong kind). Note (show kind))] [text "wrong"],
  input [id "box", type' "checkbox", onCheck (\isOn. Note (show isOn))],
  input [id "files", type' "file", multiple True, onFiles (\files. Note (show (List.map describe files)))],
  a [id "prevented", href "/prevented", preventDefault (onClick (Note "prevented"))] [text "prevented"],
  a [id "external", href "/external", rel "external"] [text "external"],
  div [style (if model.isLoaded then "height: 3000px" else "")] [],
  if model.isLoaded then a [id "far", href "/tags/a%2Fb?q=%C3%A9"] [b [] [text "far"]] else none,
  if model.isLoaded then a [id "section", href "/other#far"] [text "section"] else none
];

describe : File -> (String, String, List Int) = \file. (file.name, file.contentType, Bytes.toList file.bytes);

subscriptions : Model -client-> List (Sub Message) = \model.
  [Sub.url Visit, Sub.event "keydown" (\(Key pressed isShifted). if pressed == "k" then Some (Note "k\{isShifted}") else None)]
    ++ (if model.isTicking then [Sub.every 10 (\now. if Time.toMillis now > 0 then Tick else Note "no time")] else []);

main = App { init = \url. (Model url [] False 0 False, load), update, view, subscriptions };
