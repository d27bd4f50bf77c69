// Every function of List, on its edge cases too.
say : a -> Unit = \value. println (show value);
none : List Int = [];
digits : List Int = [3, 1, 4, 1, 5];

main = do {
  say (List.isEmpty none, List.length digits, List.head none, List.head digits, List.tail digits, List.last digits);
  say (List.get (-1) digits, List.get 2 digits, List.get 5 digits, List.singleton 1, List.repeat 2 "a", List.repeat (-1) 0);
  say (List.range 1 4, List.range 4 1, List.range (Int.maxValue - 1) Int.maxValue, List.initialize 3 (\n. n * n));
  say (List.foldl (\text n. text ++ show n) "<" digits, List.foldr (\n text. text ++ show n) "<" digits);
  say (List.scan (\a b. a + b) 0 [1, 2], List.indexedMap (\i n. i * n) digits, List.map2 (\a b. a - b) digits [1, 1]);
  say (List.map (\n. do { print (show n); n + 1 }) digits);
  say (List.filter Int.isOdd digits, List.filterMap String.toInt ["1", "x", "-2"], List.partition (\n. n > 2) digits);
  say (List.reverse digits, List.append [1] [2], List.concat [[1], [], [2, 3]], List.concatMap (\n. [n, -n]) [1, 2]);
  say (List.intersperse 0 [1, 2, 3], List.take 2 digits, List.take 9 [1], List.drop 3 digits, List.drop (-1) [1]);
  say (List.takeWhile Int.isOdd digits, List.dropWhile Int.isOdd digits, List.splitAt 1 [1, 2], List.chunks 2 digits);
  say (List.chunks 0 [1, 2], List.zip digits ["a", "b"], List.unzip [(1, "a"), (2, "b")]);
  say (List.find Int.isEven digits, List.findIndex Int.isEven digits, List.lookup "b" [("a", 1), ("b", 2), ("b", 3)]);
  say (List.member 4 digits, List.any Int.isEven none, List.all Int.isEven none, List.count Int.isOdd digits);
  say (List.sum digits, List.product digits, List.minimum digits, List.maximum digits, List.minimum none);
  say (List.sort digits, List.sort none, List.sort [0.0 / 0.0, 2.0, -1.0], List.unique digits);
  say (List.sortBy String.length ["bb", "c", "aa", "b", "", "ab", "a"], List.sortWith (\a b. b - a) digits);
  List.each println (List.map (\server: n. here ()) [1])
}
