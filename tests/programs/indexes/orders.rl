// A range agrees with `compare` at every type of key, whichever tier makes it.
data Size = Small | Medium Int | Large { depth : Float };

agrees : List k -> Bool = \keys. do {
  let agree = \a b.
    Range.contains a (Range.below b) == (a < b)
      and Range.contains a (Range.through b) == (a <= b)
      and Range.contains a (Range.above b) == (a > b)
      and Range.contains a (Range.only b) == (a == b);
  List.all (\a. List.all (agree a) keys) keys
};

ints = \_. [Int.minValue, -256, -1, 0, 1, 255, 256, Int.maxValue];
maps = \_.
  List.map Map.fromList [
    [],
    [(1, "a")],
    [(2, "b"), (1, "a")],
    [(1, "b")],
    [(3, "c"), (2, "b"), (1, "a")]
  ];

all = \_. [
  agrees [()],
  agrees (ints ()),
  agrees [-1.0 / 0.0, -1.5, -0.0, 0.0, 1.0e-300, 2.5, 1.0 / 0.0],
  agrees ["", "\u{0}", "a", "a\u{0}", "ab", "é", "\u{ffff}", "𝕬"],
  agrees (List.map Bytes.fromList [[], [0], [0, 0], [0, 255], [1], [255], [255, 255]]),
  agrees [(False, None), (False, Some [1]), (True, Some []), (True, Some [1, 2])],
  agrees [Small, Medium (-1), Medium 1, Large { depth = 0.5 }],
  agrees (List.map Array.fromList [[], [""], ["", ""], ["a"]]),
  agrees (List.map Set.fromList [[], [1], [2, 1], [2]]),
  agrees (List.map Time.fromMillis [-1, 0, 1]),
  agrees (maps ())
];

type Key = (Size, (Set Float, Bytes), Array Bool, Map Int String, Time);
key : Unit -> Key = \_. (
  Medium 300,
  (Set.fromList [-2.0, 0.5], Bytes.fromList [0, 7]),
  Array.fromList [True],
  Map.singleton 1 "é",
  Time.fromMillis 5
);

// Equal maps may have different trees, so the store cannot sort them.
store byMap : Table (Map Int String) Int;
store bySize : Index (Map Int String) (Map Int String) Int =
  Index.on byMap (\map _. [Map.remove 1 map]);

scan : Range (Map Int String) -server-> (List Int, List Int, Int) = \range. do {
  List.each (\(n, map). Table.put map n byMap) (List.indexedMap (\n map. (n, map)) (maps ()));
  let values = \stream. Stream.toList (Stream.map snd stream);
  (
    values (Table.falling range byMap),
    values (Index.rising Range.all bySize),
    Table.count range byMap
  )
};

main = do {
  println (show (List.all (\ok. ok) (all () ++ (\server: _. all ()) ())));
  println (show (Range.only (key ()) == (\server: _. Range.only (key ())) ()));
  println (show (try (\_. Range.only (\n. n + 1)), try (\_. Range.from (1, ref 2))));
  println (show (scan (Range.above (Map.singleton 1 "a"))))
};
