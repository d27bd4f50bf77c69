// Stores of several types. `format1.sqlite` was made by its command `fill`.
data User = User { name : String, age : Int };

store visits : Ref {server} Int = ref 0;
store users : Table String User;
store scores : Table (Int, Float) (List (Option Bool));

fill : Unit -server-> Unit = \u. do {
  visits := 3;
  Table.put "ada" (User { name = "Ada \"é\"", age = 36 }) users;
  Table.put (-1, 0.5) [Some True, None] scores
};

main : Unit = case Sys.args () {
  ["fill"] => fill ();
  ["visit"] => println (show ((\server: u. do { visits := !visits + 1; !visits }) ()));
  _ => println ((\server: u. show (!visits, Table.get "ada" users, Table.get (-1, 0.5) scores)) ())
}
