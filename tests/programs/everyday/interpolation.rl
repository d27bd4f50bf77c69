// A string goes in as it is, and any other value by `show`, on either tier.
data User = User { name : String, age : Int };

describe : User -server-> String = \user. "\{user.name} (\{user.age + 1}) on the \{here ()}";
wrapped : List a -> String = \items. "<\{items}>";

main = do {
  let name = "Ada";
  let quoted = \text. "'\{text}'";
  println "Hello \{name}, \{2 + 1} left";
  println "\{name}";
  println "\{1.5}\{()}\{Some name}\{[1, 2]}\{'a'}";
  println "{braces} \\{stay} } \{"nested \{quoted name} {"}";
  println "\{case Some 2 { Some n => User { name, age = n }; None => fail "none" }}!";
  println (describe (User name 36));
  println (wrapped ["a"]);
  println "\{do { print "1"; "a" }}\{do { print "2"; "b" }}";
  println
    "two
lines \{List.length [1,
  2]}"
}
