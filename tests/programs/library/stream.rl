// Streams are lazy, and their rest is made where it was written.
say : a -> Unit = \value. println (show value);
total : Stream {client} String -server-> Int = \lines.
  lines |> Stream.takeWhile (\line. line != "stop") |> Stream.foldl (\sum line. sum + String.length line) 0;

main = do {
  let naturals = Stream.iterate (\n. n + 1) 0;
  say (naturals |> Stream.filter Int.isOdd |> Stream.map (\n. n * n) |> Stream.drop 1 |> Stream.take 3 |> Stream.toList);
  say (Stream.toList (Stream.zip (Stream.range 1 3) (Stream.repeat "x")), Stream.find (\n. n > 5) naturals);
  say (Stream.toList (Stream.append (Stream.fromList [1, 2]) Stream.empty), Stream.head (Stream.dropWhile (\n. n < 4) naturals));
  Stream.unfold (\n. do { print "."; if n < 9 then Some (n, n + 1) else None }) 1
    |> Stream.scan (\a b. a + b) 0 |> Stream.take 3 |> Stream.each say;
  say (total (Stream.generate readLine), read ())
}
