// A cookie is set if its step commits, and is undone with the step's other writes.

data User = User String;

who : Unit -server-> Option User = \_. Cookie.get "user";

logIn : Int -server-> String -server-> Unit = \life name. Cookie.set "user" life (User name);

failing : Unit -server-> Unit = \_. do { logIn 60_000 "Eve"; fail "no" };

attempting : Unit -server-> Option User = \_. do { let _ = Result.attempt failing; who () };

// The callback ends a step, so only the second cookie is undone.
across : Unit -server-> Option User = \_. do {
  let _ = Result.attempt (\_. do { logIn 60_000 "Bo"; println {client} (show (who ())); failing () });
  who ()
};

main = do {
  let say = \user. println (show (user : Option User));
  say (who ());
  logIn 60_000 "Ada";
  say (who ());
  println (show ((\server: _. Cookie.get @String "user") ()));
  println (show (try (\_. failing ())));
  say (who ());
  say (attempting ());
  say (across ());
  say (who ());
  (\server: _. Cookie.remove "user") ();
  say (who ());
  logIn 1 "Cy";
  Sys.sleep 5;
  say (who ());
  println (show (try (\_. (\server: _. Cookie.set "" 1 ()) ())))
}
