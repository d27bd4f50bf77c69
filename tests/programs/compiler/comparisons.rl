// Strings around the length of a word, and tuples of integers, which are compared in line.
words = ["", "a", "abcdefg", "abcdefgh", "abcdefgha", "abcdefghi", "abcdefgz", "b", "é", "\u{1F600}"];
copy = \s. String.slice 0 (String.length s) (s ++ "\u{7f}\u{7f}");
signs = \x y. (if x < y then "<" else "") ++ (if x == y then "=" else "") ++ (if x > y then ">" else "");
pairs = [(0, 5, True), (0, 5, False), (1, -1, False), (0, 6, False)];

main = do {
  List.each (\x. println (String.join "" (List.map (\y. signs (copy x) y) words))) words;
  List.each (\x. println (String.join "" (List.map (signs x) pairs))) pairs;
  (List.sort pairs, List.map (\xs. xs == []) [[], [1]])
}
