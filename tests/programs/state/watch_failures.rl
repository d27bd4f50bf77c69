// A watched function may only read, and its failure is a result that a later change can replace.
// exit: 1
// stderr: there is no ada

store scores : Table String Int;
store count : Ref {server} Int = ref 0;

first : (Unit -server-> a) -client-> Result (Option a) String = \query.
  try (\_. Stream.head (Live.watch query));

ada : Unit -server-> Int = \_. case Table.get "ada" scores {
  Some score => score;
  None => fail "there is no ada"
};

set : Option Int -server-> Unit = \score. Table.update "ada" (\_. score) scores;

main = do {
  println (show (first (\_. count := 1)));
  println (show (first (\_. Table.put "bob" 1 scores)));
  println (show (Result.isOk (first (\_. ref 1))));
  println (show (first (\_. Cookie.set "name" 1000 1)));
  println (show (first (\_. Result.attempt (\_. (\client: n. n + 1) 1))));
  println (show ((\server: _. (!count, Table.size scores)) ()));

  // These write nothing in the end.
  println
    (show
      (first (\_. do {
        let cell = ref 1;
        cell := 2;
        !cell
      })));
  println
    (show (first (\_. Result.attempt (\_. do { count := 5; if !count == 5 then fail "undone" }))));

  println (show (first ada));
  set (Some 1);
  let results = Live.watch ada;
  set None;
  println (show (try (\_. Stream.head (Stream.drop 1 results))));
  set (Some 2);
  println (show (try (\_. Stream.head (Stream.drop 1 results))));
  set None;
  Stream.head (Stream.drop 1 results)
};
