// `let?` leaves the nearest `do` block with a `None` or an `Err`.
data User = User { name : String, age : Int };

sum = \a b. do { let? x = a; let? y = b; Some (x + y) };

parse : String -> Result Int String = \text. Option.toResult "not a number: \{text}" (String.toInt text);

register : (Unit -client-> String) -server-> Result User String = \ask. do {
  let? name = if ask () == "" then Err "no name" else Ok "Ada";
  let? age : Int = parse (ask ());
  let? _ = if age < 0 then Err "too young" else Ok ();
  Ok User { name, age }
};

ageOf = \found. do { let? user = found; let? (a, b) = Some (user.age, 1); Some (a + b) };

countDown : Int -> Option Int = \n. do { let? left = Some n; if left == 0 then None else countDown (left - 1) };

main = do {
  println (show (sum (Some 1) (Some 2), sum None (Some 2), sum (Some 1) None));
  List.each (\answer. println (show (register (\_. answer)))) ["", "x", "-1", "36"];
  println (show (ageOf (Some (User "Ada" 36)), countDown 2_000_000));
  let inner = do { print "a"; let? n = parse "?"; print "never"; Ok (n > 0) };
  println " \{inner}"
}
