// The twin of peer.go. Each command prints a checksum.
data User = User { id : Int, name : String, score : Float, active : Bool };

add : Int -server-> Int -server-> Int = \a b. a + b;
echo : List User -server-> List User = \users. users;

calls : Int -> Int -> Int = \n total. if n == 0 then total else calls (n - 1) (add total n);

users : Int -> List User -> List User = \n rest.
  if n == 0 then rest
  else users (n - 1) (User { id = n, name = "user" ++ intToString n, score = Int.toFloat n / 4.0, active = n % 2 == 0 } :: rest);

checksum : Int -> User -> Int = \total user. if user.active then total + user.id + String.length user.name else total;

number : String -> Int = \text. Option.expect "not a number" (String.toInt text);

main : Int = case Sys.args () {
  ["calls", count] => calls (number count) 0;
  ["records", count] => List.foldl checksum 0 (echo (users (number count) []));
  _ => fail "usage: calls COUNT, or records COUNT"
}
