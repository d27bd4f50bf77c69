// Handlers that write, call out and write again. All of them conflict, since they share two counters.
store begun : Ref {server} Int = ref 0;
store ended : Ref {server} Int = ref 0;
store ledger : Table String Int;

note : String -server-> Unit = \name. Table.update name (\old. Some (1 + Option.withDefault 0 old)) ledger;

status : String -> String -> Int = \url name.
  case Http.postJson url (name, Sys.random 1_000_000_000) { Ok response => response.status; Err reason => fail reason };

order : String -server-> String -server-> Int = \url name. do {
  begun := !begun + 1;
  note "\{name} before";
  let answer = status url name;
  ended := !ended + 1;
  note "\{name} after";
  answer
};

// Requests on both sides of a call to the client, a cell that outlives its step, and a failure that is caught.
talk : String -server-> List Int = \url. do {
  let sum = ref 0;
  List.each (\name. sum := !sum + status url name) ["a", "b"];
  let doubled = (\client: n. 2 * n) (!sum);
  let caught = Result.attempt (\_. do { note "kept"; let _ = status url "c"; note "undone"; fail "no" });
  [doubled, Result.withDefault (-1) caught]
};

// A cookie is set before the request, and read after it.
logIn : String -server-> Option String = \url. do {
  Cookie.set "user" 60_000 "Ada";
  let _ = status url "a";
  user ()
};

user : Unit -server-> Option String = \_. Cookie.get "user";

serve : Http.Request -server-> Http.Response = \request. case (request.path, Http.param "url" request) {
  (["order", name], Some url) => Http.json 200 (order url name);
  (_, url) => Http.json 200 (Option.andThen logIn url);
};

work : String -client-> String -client-> String -client-> Int -client-> Unit = \url who stop n.
  if not (Result.isOk (Sys.readFile stop)) then do {
    let _ = order url "\{who}-\{n}";
    println "\{who}-\{n}";
    work url who stop (n + 1)
  };

main : Unit = case Sys.args () {
  ["order", url, name] => println (show (order url name));
  ["talk", url] => println (show (talk url, (\server: _. Table.toList ledger) ()));
  ["work", url, who, stop] => work url who stop 0;
  ["login", url] => println (show (logIn url, user ()));
  ["tryLogin", url] => println (show (Result.isOk (try (\_. logIn url)), user ()));
  ["counts"] => println (show ((\server: _. (!begun, !ended)) ()));
  _ => List.each (\(name, count). println "\{name} \{count}") ((\server: _. Table.toList ledger) ());
}
