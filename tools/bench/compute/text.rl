// Building, joining, splitting and counting words.
words : Int -> Int -> List String -> List String = \n x acc.
  if n == 0 then acc else words (n - 1) (x * 48271 % 2147483647) (("w" ++ intToString (x % 500) ++ "x") :: acc);
tally : Map String Int -> String -> Map String Int = \counts word.
  Map.insert word (case Map.get word counts { None => 1; Some n => n + 1 }) counts;
round : Int -> Int = \seed.
  words 5000 seed [] |> String.join " " |> String.toUpper |> String.split " " |> List.foldl tally Map.empty
    |> Map.toList |> List.foldl (\acc (word, n). acc + String.length word * n * n) 0;

main : Int = List.range 1 301 |> List.map round |> List.sum
