// A program whose stored types the tests change. `users` and `visits` are as in `format1.sqlite`.
data User = User { name : String, age : Int };

store visits : Ref {server} Int = ref 0;
store users : Table String User;
store motto : Ref {server} String = ref "hello";
// LATER ITEMS

user : String -> User = \name. User { name, age = String.length name };
put : String -server-> Unit = \name. Table.put name (user name) users;
fill : Int -server-> Unit = \count. Int.each 0 count (\n. put "user \{n}");
// Its name does not compress.
putLarge : Int -server-> Unit = \n.
  Table.put "z \{n}" (user (String.concat (List.map (\_. Crypto.randomToken ()) (List.range 0 3000)))) users;

// Prints each key whose write was acknowledged.
keepWriting : String -client-> Int -client-> Unit = \writer n. do {
  case try (\u. put "\{writer} \{n}") { Ok _ => println "\{writer} \{n}"; Err _ => Sys.sleep 5 };
  keepWriting writer (n + 1)
};

main : Unit = case Sys.args () {
  ["fill", count] => fill (Option.expect "not a number" (String.toInt count));
  ["large", count] => Int.each 0 (Option.expect "not a number" (String.toInt count)) (\n. putLarge n);
  ["put", name] => put name;
  ["write", writer] => keepWriting writer 0;
  ["get", name] => println ((\server: u. show (Table.get name users)) ());
  ["visit"] => println (show ((\server: u. do { visits := !visits + 1; !visits }) ()));
  // LATER COMMANDS
  _ => println ((\server: u. show (Table.size users, !motto)) ())
}
