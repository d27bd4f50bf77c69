// Writes to a store, one step each. The commands `put`, `transfer` and `mixed` take a count.
store accounts : Table Int Int;

balance : Int -server-> Int = \account. Option.withDefault 0 (Table.get account accounts);
put : Int -server-> Int -server-> Unit = \account amount. Table.put account amount accounts;
transfer : Int -server-> Int -server-> Unit = \from to. do { put from (balance from - 1); put to (balance to + 1) };

open : Unit -server-> Unit = \u. List.each (\account. put account 0) (List.range 0 10000);
total : Unit -server-> Int = \u. List.sum (Table.values accounts);

// For the soak: a continuation, a handle, a seal, a large heap and a failure.
visit : Int -server-> (Ref {server} Int, Sealed Int) = \n. do {
  let size = (\client: m. m % 20000) n;
  (ref (List.length (List.map show (List.range 0 size))), Sealed.seal n)
};
mixed : Int -client-> Unit = \n. do {
  let (cell, seal) = visit n;
  cell := !cell + (\server: sealed. Sealed.unseal sealed) seal;
  transfer (Sys.random 10000) (Sys.random 10000);
  let _ = try (\u. (\server: m. if m % 50 == 0 then fail "expected" else m) n);
  Sys.sleep 20
};

times : String -client-> (Int -client-> Unit) -client-> Unit = \count action.
  List.each (\n. action (Sys.random 10000)) (List.range 0 (Option.expect "not a number" (String.toInt count)));

main : Unit = case Sys.args () {
  ["open"] => open ();
  ["put", count] => times count (\account. put account 0);
  ["transfer", count] => times count (\account. transfer account (Sys.random 10000));
  ["mixed", count] => times count (\n. mixed (n * 7));
  _ => println (show (total ()))
}
