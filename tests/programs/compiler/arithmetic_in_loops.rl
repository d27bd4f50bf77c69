// A script does small arithmetic in line, but only in code that repeats. Both ways must agree at each range's edge.
edges : List Int =
  List.concatMap
    (\n. [n - 1, n, 0 - n, 1 - n])
    [
      1,
      32,
      90000000,
      94906267,
      2000000000,
      2147483648,
      100000000000,
      4000000000000000,
      4503599627370497,
      9007199254740992,
      Int.maxValue
    ];

mix : Int -> Int -> Int -> Int = \state x y. do {
  let results = [
    x + y,
    x - y,
    x * y,
    x * 48271,
    -3 * y,
    Int.bitAnd x y,
    Int.bitOr x y,
    Int.bitXor x y,
    Int.shiftRight y x
  ];
  let quotients = if y == 0 then [] else [x / y, x % y, x / 7, x % 7];
  List.foldl
    (\state result. state * 31 + result + String.length (show (Int.toFloat result)))
    state
    (results ++ quotients)
};

main = List.foldl (\state x. List.foldl (\state y. mix state x y) state edges) 0 edges;
