// Bytes, times, sets and maps cross, are stored, and are keys in the order of `<`.
store files : Table Bytes (Time, Set Int);
store bySet : Table (Set Int) Int;
store byMap : Table (Int, Map Int Int, Int) String;

echo : forall a. a -server-> a = \value. value;

squares = \numbers. Map.fromList (List.map (\n. (n, n * n)) numbers);

useBytes = \server: keys. do {
  List.each (\key. Table.put key (Time.fromMillis (Bytes.length key), Set.fromList (Bytes.toList key)) files) keys;
  (Table.keys files == List.sort keys, Table.get (Bytes.fromList [0, 255]) files)
};

useSets = \server: _. do {
  List.each (\items. Table.put (Set.fromList items) (List.length items) bySet) [[2], [1, 2], [2, 1, 1], [], [1]];
  Table.toList bySet
};

useMaps = \server: _. do {
  List.each
    (\numbers. Table.put (1, squares numbers, 0) (show numbers) byMap)
    [[1, 2, 3, 4], [4, 3, 2, 1], [5], [2, 3], [3, 2], [], [1, 9]];
  Table.put (2, squares [], 0) "other" byMap;
  Table.remove (1, squares [9, 1], 0) byMap;
  let between = Table.range (1, squares [1], 0) (1, squares [5], 0) byMap;
  (Table.values byMap, Table.get (1, squares [3, 2], 0) byMap, Table.get (1, squares [3, 2], 1) byMap, List.map snd between)
};

data Login = Login String;

issue = \server: name. Sealed.toText (Sealed.seal (Login name));
open = \server: text. Option.map Sealed.unseal (Sealed.fromText @Login text);

main = do {
  let slice = Bytes.slice 5 35 (Bytes.fromList (List.range 200 256));
  let value = (Bytes.empty, "a", slice, Bytes.empty, slice, Bytes.fromString "a", "a", Set.fromList [Time.fromMillis 1]);
  println (show (echo value == value, (\server: _. (Bytes.empty, slice, slice)) () == (Bytes.empty, slice, slice)));
  println (show (useBytes (List.map Bytes.fromList [[0, 255], [1], [], [0, 0], [0], [255], [0, 1]])));
  println (show (useSets ()));
  println (show (useMaps ()));
  let text = issue "Ada";
  let altered = String.take 20 text ++ (if String.slice 20 21 text == "A" then "B" else "A") ++ String.drop 21 text;
  List.map open [text, altered, String.dropEnd 4 text, "", "!"]
}
