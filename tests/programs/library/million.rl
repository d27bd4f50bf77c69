// The library is safe on a million items.
size : Int = 1_000_000;

onServer : Int -server-> (Int, Int) = \count.
  let { numbers = List.range 0 count |> List.map (\n. n + 1) |> List.filter Int.isEven }
    (List.foldr (\n total. total + n) 0 numbers, Array.length (Array.fromList (List.append numbers numbers)))
  end;

main = do {
  let numbers = List.range 0 size;
  let text = String.join "," (List.map intToString numbers);
  println (show (String.length text, List.length (String.split "," text), List.last (List.zip numbers numbers)));
  println (show (Array.get 999_999 (Array.initialize size (\n. n * 2)), numbers == List.reverse (List.reverse numbers)));
  println (show (Stream.range 0 size |> Stream.filter (\n. n == size - 1) |> Stream.toList));
  onServer size
}
