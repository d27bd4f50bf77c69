// not-in-browser: a browser has no `Sys.exit`
// Sys, as far as it needs no files. No `try` catches an exit.
// exit: 3
// stderr: leaving
say : a -> Unit = \value. println (show value);

main : Unit = do {
  let before = Sys.now ();
  Sys.sleep 20;
  say (Sys.now () - before >= 19, Sys.args (), Sys.env "RPCC_NO_SUCH_VARIABLE", Sys.env "", Result.isErr (Sys.readFile "no/such/file"));
  say (List.sort (List.unique (List.initialize 300 (\_. Sys.random 3))), try (\_. Sys.random 0));
  say (List.all (\x. x >= 0.0 and x < 1.0) (List.initialize 50 (\_. Sys.randomFloat ())));
  say (try (\_. (\server: _. Sys.exit @Unit 1) ()), (\server: _. (Sys.args (), readLine ())) ());
  Sys.printError "leaving\n";
  say (try (\_. Sys.exit @Unit 3))
}
