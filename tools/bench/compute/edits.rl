// Dynamic programming: the edit distance of random sequences, in a full table.
sequence : {l}. Int -l-> Int -l-> Vector {l} Int = \length start. do {
  let (items, seed) = (Vector.new length 0, ref start);
  Int.each 0 length (\i. do { seed := (!seed * 75 + 74) % 65537; Vector.set i (!seed % 4) items });
  items
};

distance : {l}. Vector {l} Int -l-> Vector {l} Int -l-> Int = \a b. do {
  let (rows, columns) = (Vector.length a + 1, Vector.length b + 1);
  let table = Vector.new (rows * columns) 0;
  let at = \i j. Vector.at (i * columns + j) table;
  Int.each 0 rows (\i. Int.each 0 columns (\j. do {
    let best =
      if i == 0 or j == 0 then i + j
      else do {
        let change = if Vector.at (i - 1) a == Vector.at (j - 1) b then 0 else 1;
        Int.min (at (i - 1) (j - 1) + change) (Int.min (at (i - 1) j) (at i (j - 1)) + 1)
      };
    Vector.set (i * columns + j) best table
  }));
  at (rows - 1) (columns - 1)
};

main : Int = List.sum (List.map (\n. distance (sequence 400 n) (sequence 400 (n + 1000))) (List.range 0 600))
