// A stream sees the writes of its step, even those made after its batch was fetched.
store numbers : Table Int Int;
store byValue : Index Int Int Int = Index.on numbers (\_ value. [value]);

fill : Unit -server-> Unit = \_. Int.each 0 100 (\n. Table.put (2 * n) n numbers);

visit : Unit -server-> (List Int, Int) = \_. do {
  let meddle = \(key, _). do {
    if key % 4 == 0 then do { Table.put (key + 1) (-1) numbers; Table.remove (key + 2) numbers };
    key
  };
  let keys = Table.rising (Range.below 12) numbers |> Stream.map meddle |> Stream.toList;
  (keys, Index.count (Range.only (-1)) byValue)
};

server drain : Int -server-> Int = \total. case Table.first numbers {
  Some (key, _) => do { Table.remove key numbers; drain (total + 1) };
  None => total
};

main = do {
  fill ();
  println (show (visit ()));
  println (show ((\server: _. (drain 0, Table.isEmpty numbers, Index.count Range.all byValue)) ()))
};
