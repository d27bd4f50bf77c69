// Pages of 20 tasks from an index. Each owner has 100 tasks, which lie far apart in the table.
data Task = Task { owner : Int, due : Int, title : String };

store tasks : Table Int Task;
store byOwner : Index (Int, Int) Int Task = Index.on tasks (\_ task. [(task.owner, task.due)]);

add : Int -server-> Int -server-> Int -server-> Unit = \owners from below.
  Int.each from below (\id.
    Table.put id (Task { owner = id % owners, due = id / owners, title = "task \{id}" }) tasks);

page : Int -server-> List (Int, Task) = \owner.
  fst (Stream.page 20 (Index.falling (Range.under owner Range.all) byOwner));

// As many rows, from no store.
echo : Int -server-> List (Int, Task) = \owner.
  List.map (\id. (id, Task { owner, due = id, title = "task 500000" })) (List.range 0 20);

// Prints how many rows it got.
fetch : (Int -server-> List (Int, Task)) -client-> Int -client-> Int -client-> Unit =
  \rows owners count.
    println
      (show
        (List.sum (List.map (\_. List.length (rows (Sys.random owners))) (List.range 0 count))));

main : Unit = case (List.take 1 (Sys.args ()), List.filterMap String.toInt (Sys.args ())) {
  (["fill"], [owners]) =>
    Int.each 0 (owners / 50) (\part. add owners (5000 * part) (5000 * part + 5000));
  (["pages"], [owners, count]) => fetch page owners count;
  (["echoes"], [owners, count]) => fetch echo owners count;
  _ => fail "expected fill OWNERS, pages OWNERS COUNT or echoes OWNERS COUNT"
};
