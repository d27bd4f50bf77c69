// A watch gives the present result, and then each one that differs, however the function came to the client.

store scores : Table String Int;
store motto : Ref {server} String = ref "first";

put : String -server-> Int -server-> Unit = \name score. Table.put name score scores;
scoreOf : String -server-> Unit -server-> Option Int = \name _. Table.get name scores;

// Shows the result now, and after the action.
around : (Unit -server-> a)
  -client-> (Unit -client-> Unit)
  -client-> (a -client-> String)
  -client-> Unit = \query action describe. case Live.watch query {
  Stream.Next before rest => do {
    action ();
    println
      (describe before
        ++ " then "
        ++ Option.withDefault "" (Option.map describe (Stream.head (rest ()))))
  };
  Stream.End => fail "a watch has no end"
};

factor = Option.withDefault 10 (String.toInt "");

data Secret = Secret Int;

main = do {
  around (scoreOf "ada") (\_. put "ada" 1) show;
  around (\_. Table.toList scores) (\_. put "bob" 2) show;
  around (\_. Table.range "b" "d" scores) (\_. put "cy" 3) show;
  around (\_. Table.size scores * factor) (\_. (\server: _. Table.remove "bob" scores) ()) show;
  around (\_. !motto) (\_. (\server: _. motto := "second") ()) show;
  around (\_. Int.toFloat (Table.size scores)) (\_. put "di" 4) show;

  // A slow reader gets the latest.
  around
    (scoreOf "ada")
    (\_. do {
      put "ada" 5;
      put "ada" 6;
      put "ada" 7
    })
    show;

  // A function that the server has made, and a reference that has left it.
  let sealed =
    (\server: name. do { let hidden = name ++ "a"; \server: _. Table.get hidden scores }) "ad";
  around sealed (\_. put "ada" 8) show;
  let cell = (\server: _. ref [1]) ();
  around (\_. !cell) (\_. cell := [1, 2]) show;

  // Results may hold seals and functions of either tier.
  let reveal = \server: seal. case Sealed.unseal seal { Secret n => n };
  around
    (\_. Sealed.seal (Secret (Table.size scores)))
    (\_. put "ed" 5)
    (\seal. show (reveal seal));
  around
    (\_. do { let n = Table.size scores; \server: m. n + m })
    (\_. put "fay" 6)
    (\f. show (f 100));
  around
    (\_. do { let n = Table.size scores; \client: m. n * m })
    (\_. put "gus" 7)
    (\f. show (f 100));

  // The rest of a stream may be asked for twice.
  let hal = Live.watch (scoreOf "hal");
  put "hal" 1;
  let first = Stream.head (Stream.drop 1 hal);
  put "hal" 2;
  println (show (first, Stream.head (Stream.drop 1 hal)));

  // More streams than a client keeps, read in turn.
  let streams = List.map (\n. Live.watch (\_. n + Table.size scores)) (List.range 0 20);
  put "ida" 9;
  println
    (show
      (List.map (\stream. Stream.head (Stream.drop 1 stream)) streams |> List.filterMap (\n. n)))
};
