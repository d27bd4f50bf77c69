// Constants on both sides of each length that the backend compares in its own way, against texts that are cut from
// a longer one.
kind : String -> Int = \text.
  case text {
    "" => 0;
    "a" => 1;
    "abcdefg" => 7;
    "abcdefgh" => 8;
    "abcdefghi" => 9;
    "abcdefghijklmnop" => 16;
    "abcdefghijklmnopq" => 17;
    _ => -1;
  };

main = do {
  let prefixes = List.map (\n. String.take n "abcdefghijklmnopqrs") (List.range 0 19);
  println (show (List.map kind prefixes));
  println (show (List.map kind ["b", "abcdefx", "abcdefgx", "abcdefghx", "xbcdefghi", "abcdefghijklmnox"]));
  List.sum (List.map (\one. List.count (\other. one != other) prefixes) prefixes)
}
