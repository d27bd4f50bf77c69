// Every kind of item, in vectors that are young, old, short and long.
data Point = Point { x : Float, y : Float };

sieve : Int -> Int = \limit. do {
  let composite = Vector.new limit False;
  Int.each 2 limit (\n.
    if not (Vector.at n composite) then
      Int.each 2 ((limit - 1) / n + 1) (\k. Vector.set (k * n) True composite));
  Vector.foldl (\count isComposite. if isComposite then count else count + 1) (-2) composite
};

paths : Int -> Int = \size. do {
  let grid = Vector.initialize size (\_. Vector.new size 1);
  let cell = \row column. Vector.at column (Vector.at row grid);
  Int.each 1 size (\row.
    Int.each 1 size (\column.
      Vector.set column (cell (row - 1) column + cell row (column - 1)) (Vector.at row grid)));
  cell (size - 1) (size - 1)
};

// Young values go into an old vector, and move there with no allocation in between.
shuffled : Int -> List String = \size. do {
  let names = Vector.new size "";
  Int.each 0 size (\index. Vector.set index (show index) names);
  Int.each 0 5000 (\turn. do { Vector.swap (turn % size) (turn * 7 % size) names });
  Vector.sortBy (\name. Option.withDefault 0 (String.toInt name)) names;
  Vector.toList names
};

stack : Unit -> (List Float, Option Point, Option Point) = \_. do {
  let (numbers, points) = (Vector.empty (), Vector.empty ());
  Int.each 0 100 (\n. do {
    Vector.push (Int.toFloat n / 2.0) numbers;
    Vector.push (Point 1.0 (Int.toFloat n)) points
  });
  Int.each 0 97 (\_. do {
    Vector.pop numbers;
    Vector.pop points;
    ()
  });
  let last = Vector.pop points;
  Vector.clear points;
  (Vector.toList numbers, last, Vector.pop points)
};

sorts : Int -> Bool = \size. do {
  let pairs = List.initialize size (\index. (index * 7919 % 13, index));
  let vector = Vector.fromList pairs;
  Vector.sortBy fst vector;
  Vector.toList vector == List.sort pairs
};

growsWhileWalked : Unit -> (List Int, Array Int) = \_. do {
  let queue = Vector.fromList [3];
  let before = Vector.toArray queue;
  Vector.each (\n. if n > 0 then Vector.push (n - 1) queue) queue;
  Vector.set 0 9 queue;
  (Vector.toList queue, before)
};

main = do {
  println (show (sieve 1000, paths 12));
  println (show (shuffled 200 == List.initialize 200 show));
  println (show (stack ()));
  println (show (List.all sorts [0, 1, 2, 8, 9, 17, 100]));
  println (show (growsWhileWalked ()));
  let one = Vector.new 2 ();
  println (show (one, one == one, one == Vector.copy one));
  List.each
    (\index.
      println
        (show (
          try (\_. Vector.at index one),
          try (\_. Vector.set index () one),
          Vector.get index one
        )))
    [-1, 2, Int.minValue, Int.maxValue];
  List.each
    (\size. println (show (try (\_. Vector.length (Vector.new size 0)))))
    [-1, 0, 0x80000000, Int.maxValue];
  try (\_. Array.length (Array.repeat Int.maxValue 0)) |> Result.mapError (String.take 13)
};
