data Term = Add Term Term | Sum (List Term) | Number Int;
data Shape = Circle Float | Rect Int Int | Dot;
data User = User { name : String, age : Int, born : Time, scores : Map String Int };
data Endless = Endless Int Endless | Both Endless Endless;
data Nested a = Flat a | Deeper (Nested (a, a));

store rows : Table String Int;

largest = \term. case term {
  Add left right => Int.max (largest left) (largest right);
  Sum terms => List.foldl Int.max 0 (List.map largest terms);
  Number n => n
};

test "holds" = Test.forAll (\(users : List (Option User)). Json.decode (Json.encode users) == Ok users);
test "holds of a growing type" = Test.forAll (\(nested : Nested Bool). nested == nested);
test "maps and sets are well formed" = Test.forAll (\(map : Map Int Bool, set : Set String).
  List.all (\(key, value). Map.get key map == Some value) (Map.toList map)
    and List.all (\item. Set.member item set) (Set.toList set));

test "a large number" = Test.forAll (\n. n < 123_456);
test "a negative number" = Test.forAll (\n. n > -5);
test "a float" = Test.forAll (\shape. case shape { Circle radius => radius < 3.0; _ => True });
test "a text" = Test.forAll (\text. not (String.contains "\"" text));
test "equal items" = Test.forAll (\(items : List Int). Set.size (Set.fromList items) == List.length items);
test "a part of a tree" = Test.forAll (\term. largest term < 10);
test "a record" = Test.forAll (\user. user.age < 18 or Map.size user.scores < 1);
test "bytes and arrays" = Test.forAll (\(bytes, flags : Array Bool). Bytes.length bytes < 2 or Array.length flags < 1);
test "a failure" = Test.forAll (\(a, b). a / b * b + a % b == a);
test "on the server" = Test.forAll (\server: (key, n). do { Table.put key n rows; if n >= 50 then fail "full"; True });
test "no finite value" = Test.forAll (\(_ : Endless). True);
