// A page that logs in by a remote call, and a plain form that `serve` reads.

import Html (..);

data Message = LogIn | Known (Option String);

logIn : Unit -server-> Unit = \_. Cookie.set "user" 60_000 "Ada";

who : Unit -server-> Option String = \_. Cookie.get "user";

sheet : Unit -server-> Html Unit = \_. form [Attribute "method" "post", Attribute "action" "/sent"] [
  input [name "note", value "é & +"],
  input [name "empty"],
  input [name "photo", type' "file", id "photo"],
  input [name "unchosen", type' "file"],
  button [id "plain"] [text "Send"],
  button [id "parts", Attribute "formenctype" "multipart/form-data"] [text "Upload"],
];

serve : Request -server-> Response = \request. case (request.path, Http.readForm request) {
  (["form"], _) => Http.html 200 (sheet ());
  (["sent"], Ok (Form fields files)) =>
    Http.text 200 (show (who (), fields, List.map (\(_, File name kind bytes). (name, kind, Bytes.toHex bytes)) files));
  (["api"], _) => Http.withHeader "X-Method" request.method (Http.json 200 (Http.header "authorization" request));
  _ => Http.page ();
};

main = App {
  init = \_. (None, [Cmd.run (\_. Known (who ()))]),
  update = \message user. case message {
    LogIn => (user, [Cmd.run (\_. do { logIn (); Known (who ()) })]);
    Known known => (Some known, []);
  },
  view = \user. div [] [p [] [text (show user)], button [onClick LogIn] [text "Log in"]],
  subscriptions = \_. [],
}
