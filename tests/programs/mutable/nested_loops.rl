// A loop whose row is the same in every round fails only if it runs, and after the effects that come first.
sumRow : {l}. Int -l-> Int -l-> Vector {l} (Vector {l} Int) -l-> Vector {l} Int -l-> Int =
  \row count rows trace. do {
    let sum = ref 0;
    Int.each 0 count (\column. do {
      Vector.set 0 (Vector.at 0 trace + 1) trace;
      sum := !sum + Vector.at column (Vector.at row rows)
    });
    !sum
  };

find : {l}. Int -l-> Int -l-> Int -l-> Vector {l} (Vector {l} Int) -l-> Int =
  \wanted row column rows.
    if column == 3 then -1
    else if Vector.at column (Vector.at row rows) == wanted then column
    else find wanted row (column + 1) rows;

run : {l}. Vector {l} Int -l-> String = \trace. do {
  let rows = Vector.initialize 2 (\row. Vector.initialize 3 (\column. 10 * row + column));
  let sum = \(row, count). (Result.attempt (\_. sumRow row count rows trace), Vector.at 0 trace);
  show (
    List.map sum [(1, 3), (1, 1), (5, 0), (5, 2), (0, 4)],
    List.map (\wanted. find wanted 1 0 rows) [10, 12, 13]
  )
};

main = do { println (run (Vector.new 1 0)); println ((\server: _. run (Vector.new 1 0)) ()) };
