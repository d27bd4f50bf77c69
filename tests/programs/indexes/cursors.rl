// A cursor goes on after the last row that it gave, and sees what has been written since.
data Task = Task { owner : String, due : Int, title : String };

store tasks : Table Int Task;
store byOwner : Index (String, Int) Int Task = Index.on tasks (\id task. [(task.owner, task.due)]);

add : Int -server-> String -server-> Int -server-> Unit = \id owner due.
  Table.put id (Task { owner, due, title = "\{owner}\{due}" }) tasks;

titles : String -server-> Range Int -server-> (List String, Unit -server-> Stream {server} String) =
  \owner dues.
    Index.rising (Range.under owner dues) byOwner
      |> Stream.map (\(_, task). task.title)
      |> Stream.page 2;

// The client reads this one row by row.
newest : Unit -server-> Stream {server} (Int, Task) = \_. Table.falling Range.all tasks;

main = do {
  List.each (\n. add n (if n % 2 == 0 then "ada" else "bo") (10 * n)) (List.range 0 10);
  let (first, rest) = titles "ada" (Range.from 10);
  add 20 "ada" 30;
  add 21 "ada" 50;
  (\server: _. Table.remove 6 tasks) ();
  let (second, last) = Stream.page 2 (rest ());
  println (show (first, second, Stream.toList (last ()), Stream.toList (rest ())));
  println (show (newest () |> Stream.take 3 |> Stream.toList |> List.map fst))
};
