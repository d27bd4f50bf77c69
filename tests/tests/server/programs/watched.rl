store notes : Table Int String;
// A balance, and how many transfers have changed it.
store accounts : Table Int (Int, Int);

number : String -> Int = \text. Option.withDefault 0 (String.toInt text);

note : Int -server-> Unit -server-> Option String = \key _. Table.get key notes;

account : Int -server-> (Int, Int) = \id. Option.withDefault (1000, 0) (Table.get id accounts);

move : Int -server-> Int -server-> Int -server-> Unit = \from to amount. do {
  let add = \id change. do {
    let (balance, moves) = account id;
    Table.put id (balance + change, moves + 1) accounts
  };
  add from (-amount);
  add to amount
};

// Each account is a read of its own, so a result from two snapshots would show in the total.
bank : Unit -server-> (Int, Int) = \_. do {
  let all = List.map account (List.range 0 10);
  (List.sum (List.map fst all), List.sum (List.map snd all))
};

transfer : String -client-> Random -client-> Unit = \stop random. do {
  let (choice, next) = Random.int 0 1000 random;
  move (choice / 100) (choice / 10 % 10) (choice % 10);
  if not (Result.isOk (Sys.readFile stop)) then transfer stop next
};

watch : (Unit -server-> a) -client-> Unit = \query.
  Stream.each (\value. println (show value)) (Live.watch query);

sealedNote : Int -server-> (Unit -server-> Option String, Unit) = \key. (\_. note key (), ());

login : String -server-> Int -server-> Unit = \name life. Cookie.set "user" life name;

greeting : Unit -server-> (Option String, Option String) = \_. (note 0 (), Cookie.get "user");

// It reads the cookie only while there is a note.
sometimes : Unit -server-> Option String = \_. Option.andThen (\_. Cookie.get "user") (note 0 ());

main : Unit = case Sys.args () {
  ["put", key, text] => (\server: key text. Table.put key text notes) (number key) text;
  ["remove", key] => (\server: key. Table.remove key notes) (number key);
  ["count", to] =>
    Int.each 0 (number to + 1) (\client: n. (\server: n. Table.put 0 (show n) notes) n);
  ["fill", count] =>
    (\server: count. Int.each 1000 (1000 + count) (\key. Table.put key "filled" notes))
      (number count);
  ["note", key] => watch (note (number key));
  ["range", from, to] => do {
    let (low, high) = (number from, number to);
    watch (\_. Table.range low high notes)
  };
  ["first"] =>
    watch (\_. Table.rising Range.all notes |> Stream.take 2 |> Stream.toList |> List.map fst);
  ["evens"] => watch (\_. List.filterMap (\n. note (2 * n) ()) (List.range 0 50));
  ["length"] => watch (\_. Option.map String.length (note 0 ()));
  ["sealed"] => watch (fst (sealedNote 0));
  ["seal"] =>
    Live.watch (\_. Sealed.seal (Option.map String.length (note 0 ())))
      |> Stream.each (\seal. println (show ((\server: seal. Sealed.unseal seal) seal)));
  ["random"] => watch (\_. (note 0 (), Sys.random 1_000_000_000_000));
  ["large"] =>
    Live.watch (\_. (note 0 (), String.repeat 4000 (String.repeat 1000 "x")))
      |> Stream.each (\(text, _). println (show text));
  ["captures", size] => do {
    let text = String.repeat (number size) "x";
    watch (\_. String.length text)
  };
  ["several", count] =>
    Int.each 0 (number count) (\client: n. println (show (Stream.head (Live.watch (note n)))));
  ["greeting", name, life] => do { login name (number life); watch greeting };
  ["sometimes", name] => do { login name 600_000; watch sometimes };
  ["relogin"] => do {
    let greetings = Live.watch greeting;
    login "ada" 600_000;
    println (show (Stream.toList (Stream.take 2 greetings)))
  };
  ["transfer", seed, stop] => transfer stop (Random.seed (number seed));
  ["bank"] => watch bank;
  ["total"] => println (show (bank ()));
  _ => fail "there is no such command"
};
