// Transfers between ten accounts. The ledger counts how often each transfer was made.
store accounts : Table Int Int;
store ledger : Table String Int;

balance : Int -server-> Int = \account. Option.withDefault 1000 (Table.get account accounts);

move : String -server-> Int -server-> Int -server-> Int -server-> Unit = \name from to amount. do {
  Table.put from (balance from - amount) accounts;
  Table.put to (balance to + amount) accounts;
  Table.put name (1 + Option.withDefault 0 (Table.get name ledger)) ledger
};

// The same, with the write in a continuation.
ask : String -server-> Int -server-> Int -server-> Unit = \name from to.
  move name from to ((\client: most. Sys.random most) (balance from % 50 + 51));

transfer : String -client-> Unit = \name. do {
  let (from, to) = (Sys.random 10, Sys.random 10);
  if Sys.random 2 == 0 then move name from to (Sys.random 100) else ask name from to;
  println name
};

// A client makes transfers until the file exists, and prints the name of each that is acknowledged.
work : String -client-> String -client-> Int -client-> Unit = \who stop n.
  if Result.isOk (Sys.readFile stop) then () else do { transfer (who ++ "-" ++ show n); work who stop (n + 1) };

total : Unit -server-> Int = \u. List.sum (List.map balance (List.range 0 10));

main : Unit = case Sys.args () {
  ["work", name, stop] => work name stop 0;
  ["total"] => println (show (total ()));
  _ => List.each (\(name, count). println (name ++ " " ++ show count)) ((\server: u. Table.toList ledger) ())
}
