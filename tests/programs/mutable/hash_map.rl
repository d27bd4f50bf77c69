// A hash map agrees with a list of its entries, through growth, removal and every kind of key.
data Shape = Dot | Box Int String;

step : Int -> Int = \state. (state * 1103515245 + 12345) % 2147483648;

agrees : (Int -> k) -> Int -> Bool = \keyOf keys. do {
  let (map, model, state) = (HashMap.empty (), ref [], ref 1);
  Int.each 0 600 (\turn. do {
    state := step !state;
    let key = keyOf (!state / 256 % keys);
    let others = List.filter (\(other, _). other != key) !model;
    if !state / 16 % 8 < (if turn / 150 % 2 == 0 then 2 else 7) then do {
      HashMap.remove key map;
      model := others
    }
    else do {
      HashMap.put key turn map;
      model :=
        if others == !model then List.append others [(key, turn)]
        else List.map (\(other, old). (other, if other == key then turn else old)) !model
    };
    if HashMap.get key map != List.lookup key !model
        or HashMap.size map != List.length !model then fail (show turn)
  });
  HashMap.toList map == !model and HashMap.toList (HashMap.copy map) == !model
};

changesWhileWalked : Unit -> List (Int, Int) = \_. do {
  let map = HashMap.fromList [(1, 1), (2, 2), (3, 3)];
  HashMap.each (\key value. do { HashMap.remove key map; HashMap.put (key + 10) value map }) map;
  HashMap.update 12 (\old. do {
    HashMap.clear map;
    HashMap.put 7 7 map;
    HashMap.put 8 8 map;
    old
  }) map;
  HashMap.toList map
};

main = do {
  println
    (show [
      agrees (\n. n) 5,
      agrees (\n. Int.shiftLeft 56 n) 60,
      agrees (\n. String.repeat n "é") 40,
      agrees (\n. (n / 7, show (n % 7), Int.toFloat n)) 40,
      agrees (\n. if n == 0 then [Dot] else List.repeat (n % 3) (Box n "")) 20,
      agrees (\n. Array.repeat n True) 9
    ]);
  println
    (show
      (HashMap.toList
        (HashMap.fromList [(0.0, 1), (0.0 / 0.0, 2), (-0.0, 3), (-(0.0 / 0.0), 4)])));
  // Equal sets may have different trees, and equal bytes may be slices.
  let byEntries =
    HashMap.fromList [
      ((Set.fromList [1, 2, 3, 4], Bytes.fromString "bc", Set.remove 1 (Set.singleton 1)), "found")
    ];
  println
    (show
      (HashMap.get (
        Set.fromList [4, 3, 2, 1],
        Bytes.slice 1 3 (Bytes.fromString "abc"),
        Set.remove 1 (Set.singleton 1)
      ) byEntries));
  println (show (changesWhileWalked ()));
  let drained = HashMap.fromList (List.initialize 300 (\n. (n, n)));
  Int.each 0 298 (\n. HashMap.remove n drained);
  println (show (HashMap.toList drained, drained));
  try (\_. HashMap.put (ref 1) 1 (HashMap.empty ()))
};
