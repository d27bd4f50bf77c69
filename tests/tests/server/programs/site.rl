// An interface for `curl`, and a client that logs in by remote calls.

import Html (..);

data Task = Task { title : String, done : Bool };

store tasks : Table Int Task;
store writes : Ref {server} Int = ref 0;

count : Unit -server-> Int = \_. do { writes := !writes + 1; !writes };

server orRefuse : (a -server-> Response) -server-> Result a String -server-> Response = \answer read.
  case read { Ok value => answer value; Err reason => Http.text 400 reason };

describe : Form -> String = \(Form fields files).
  show (fields, List.map (\(control, File name kind bytes). (control, name, kind, Bytes.toHex bytes)) files);

serve : Request -server-> Response = \request. do {
  let given = \name. Option.withDefault "" (Http.param name request);
  let number = \name. Option.withDefault 0 (String.toInt (given name));
  case (request.method, request.path) {
    (method, "echo" :: rest) => Http.text 200 (show (method, rest, request.query, Http.header "X-Note" request));
    ("POST", ["body"]) => Http.bytes 200 "application/octet-stream" request.body;
    ("POST", ["form"]) => orRefuse (\form. Http.text 200 (describe form)) (Http.readForm request);
    ("POST", ["tasks"]) =>
      orRefuse (\task. do { let id = count (); Table.put id task tasks; Http.json 201 id }) (Http.readJson request);
    ("GET", ["tasks"]) => Http.json 200 (List.map snd (Table.toList tasks));
    ("GET", ["view"]) => Http.html 200 (a [href (given "to"), onClick ()] [text (given "text")]);
    ("GET", ["writes"]) => Http.json 200 !writes;
    ("POST", ["count"]) => Http.json 200 (count ());
    (_, ["fail"]) => do { let _ = count (); Cookie.set "user" 60_000 "Eve"; fail "the secret is 42" };
    (_, ["reply"]) => do {
      let _ = count ();
      Response (number "status") [(given "name", given "value")] (Bytes.fromString "body")
    };
    (_, ["away"]) => Http.redirect (given "to");
    (_, ["set"]) => do { Cookie.set (given "name") (number "life") (given "value"); Http.empty 204 };
    (_, ["get"]) => Http.text 200 (show (Cookie.get @String (given "name"), Cookie.get @Int (given "name")));
    (_, ["remove"]) => do { Cookie.remove (given "name"); Http.empty 204 };
    (_, ["attempt"]) => do {
      Cookie.set "kept" 60_000 "first";
      let _ = Result.attempt (\_. do { Cookie.set "kept" 60_000 "second"; Cookie.set "lost" 60_000 "x"; fail "no" });
      Http.text 200 (show (Cookie.get @String "kept", Cookie.get @String "lost"))
    };
    _ => Http.page ();
  }
};

logIn : String -server-> Int = \name. do { Cookie.set "user" 60_000 name; count () };

setMany : Int -server-> Int = \total. do { Int.each 0 total (\n. Cookie.set "c\{n}" 60_000 n); count () };

logOut : Unit -server-> Unit = \_. Cookie.remove "user";

whoAmI : Unit -server-> Option String = \_. Cookie.get "user";

main = Sys.args () |> List.each (\word. case word {
  "who" => println (show (whoAmI ()));
  "out" => logOut ();
  "many" => println (show (try (\_. setMany 65), setMany 64));
  name => println (show (logIn name));
});
