// Every function of Array, on scalars and on boxed values.
say : a -> Unit = \value. println (show value);
there : Array String -server-> Array String = \words. Array.push (here ()) words;

main = do {
  let squares = Array.initialize 4 (\n. n * n);
  let words = Array.fromList ["b", "a"];
  let empty = Array.slice 0 0 words;
  say (squares, Some words, Array.toList words, Array.repeat 2 1.5, empty, Array.isEmpty empty, Array.length squares);
  say (Array.get 3 squares, Array.get 4 squares, Array.get (-1) words, Array.at 1 words, try (\_. Array.at 2 words));
  say (Array.set 1 7 squares, Array.set 9 "z" words, Array.append empty words, Array.slice (-1) 2 squares, Array.slice 3 1 squares);
  say (Array.foldl (\a b. a ++ b) "" words, Array.foldr (\a b. b ++ a) "" words, Array.map String.length words);
  say (Array.indexedMap (\i w. (i, w)) words, Array.filter Int.isOdd squares, Array.find (\n. n > 1) squares);
  say (Array.any Int.isOdd squares, Array.all Int.isOdd squares, Array.reverse squares, Array.sort words, Array.sortBy (\n. -n) squares);
  say (empty == Array.fromList [], empty < words, words < Array.fromList ["b"], there words);
  Array.each println words
}
