// Writes to a store, one step each. The commands `put`, `batch`, `transfer`, `count` and `mixed` take a count.
store accounts : Table Int Int;
store counter : Ref {server} Int = ref 0;
store files : Table Int String;
store marks : Table Int Int;

balance : Int -server-> Int = \account. Option.withDefault 0 (Table.get account accounts);
put : Int -server-> Int -server-> Unit = \account amount. Table.put account amount accounts;
transfer : Int -server-> Int -server-> Unit = \from to. do { put from (balance from - 1); put to (balance to + 1) };

// A value that changes, since SQLite does not write a page again whose bytes stay the same.
mark : Int -server-> Unit = \account. Table.put account (Sys.random 1000000) marks;
increment : Unit -server-> Unit = \u. counter := !counter + 1;
// It leaves a large value, and a large recorded answer.
upload : Int -server-> String = \size. do { Table.put 0 (String.repeat size "x") files; String.repeat size "y" };

open : Unit -server-> Unit = \u. List.each (\account. do { put account 0; mark account }) (List.range 0 10000);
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
  ["put", count] => times count (\account. mark account);
  ["batch", count] => times count (\n. (\server: first. Int.each first (first + 10) mark) n);
  ["count", count] => do { times count (\n. increment ()); println (show ((\server: u. !counter) ())) };
  ["upload"] => println (show (String.length (upload 20000000)));
  ["transfer", count] => times count (\account. transfer account (Sys.random 10000));
  ["mixed", count] => times count (\n. mixed (n * 7));
  _ => println (show (total ()))
}
