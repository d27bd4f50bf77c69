// The library is safe on a million items.
// no-stress: each collection would copy a large live heap
// native-only: the evaluator runs million_on_server, and would add nothing here but time
size : Int = 1_000_000;

main = do {
  let numbers = List.range 0 size;
  let text = String.join "," (List.map intToString numbers);
  println (show (String.length text, List.length (String.split "," text), List.last (List.zip numbers numbers)));
  println (show (Array.get 999_999 (Array.initialize size (\n. n * 2)), numbers == List.reverse (List.reverse numbers)));
  println (show (Stream.range 0 size |> Stream.filter (\n. n == size - 1) |> Stream.toList))
}
