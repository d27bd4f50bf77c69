// Products of square matrices, each a vector of rows.
make : {l}. Int -l-> (Int -l-> Int -l-> Float) -l-> Vector {l} (Vector {l} Float) = \n f. do {
  let rows = Vector.empty ();
  Int.each 0 n (\i. do {
    let row = Vector.new n 0.0;
    Int.each 0 n (\j. Vector.set j (f i j) row);
    Vector.push row rows
  });
  rows
};

trace : Int -> Int -> Float = \n seed. do {
  let a = make n (\i j. Int.toFloat ((i + 2 * j + seed) % 7));
  let b = make n (\i j. Int.toFloat ((3 * i + j) % 5));
  let product = make n (\i j. do {
    let sum = ref 0.0;
    Int.each 0 n (\k. sum := !sum + Vector.at k (Vector.at i a) * Vector.at j (Vector.at k b));
    !sum
  });
  let total = ref 0.0;
  Int.each 0 n (\i. total := !total + Vector.at i (Vector.at i product));
  !total
};

main : Int = Float.truncate (Float.sum (List.map (trace 200) (List.range 0 40)))
