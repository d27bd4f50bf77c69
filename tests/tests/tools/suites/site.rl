store signups : Table Int String;
store welcomed : Ref {server} (List String) = ref [];
store byName : Index String Int String = Index.unique signups (\_ name. [name]);
store notes : Queue String = Queue.worker (\name. welcomed := name :: !welcomed);
store mails : Queue String = Queue.worker (\name. do {
  Result.orFail (Http.postJson "https://mail.example/send" name);
  Queue.add name notes
});
store ticks : Schedule = Schedule.every 1000 (\_. welcomed := ["tick"]);

serve : Http.Request -server-> Http.Response = \request. case (request.method, request.path) {
  ("POST", ["join", name]) => do {
    Table.put (Table.size signups) name signups;
    Queue.add name mails;
    Cookie.set "user" 60_000 name;
    Http.redirect "/me"
  };
  ("GET", ["me"]) => Http.json 200 (Cookie.get "user" : Option String);
  _ => Http.page ()
};

call = \method path. serve (Http.request method path);
me = \(). Bytes.toString (call "GET" "/me").body;

test "a cookie is kept, and can be seen" = do {
  Test.equal 303 (call "POST" "/join/ada").status;
  Test.equal (Some "\"ada\"") (me ());
  Test.equal (Some "ada") (Test.onServer (\_. Cookie.get "user"))
};

test "the next test has no cookie" = Test.equal (Some "null") (me ());

test "an index is real" = do { call "POST" "/join/ada"; Test.failsWith "byName" (\_. call "POST" "/join/ada") };

test "jobs wait until they are run, and then meet the stand-in" = do {
  let bodies = Vector.empty {server} ();
  Test.standIn (\_ request. do { Vector.push (Http.readJson request) bodies; Ok (Http.empty 202) });
  call "POST" "/join/ada";
  Sys.sleep 100;
  Test.equal (1, []) (Test.onServer (\_. (Queue.size mails, !welcomed)));
  Test.runJobs ();
  Test.equal (0, ["ada"]) (Test.onServer (\_. (Queue.size mails, !welcomed)));
  Test.equal [Ok "ada"] (Vector.toList bodies)
};

test "a job that fails, or is not due, stays in its queue" = do {
  Test.standIn (\_ _. Err "down");
  call "POST" "/join/ada";
  Test.onServer (\_. Queue.addAt (Time.fromMillis 4_000_000_000_000) "later" notes);
  Test.runJobs ();
  Test.equal (1, 1, []) (Test.onServer (\_. (Queue.size mails, Queue.size notes, !welcomed)))
};
