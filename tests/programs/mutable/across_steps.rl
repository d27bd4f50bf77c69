// Changes in place survive the end of a step, and a step that fails leaves none behind.
store log : Vector {server} String = Vector.empty ();
store counts : HashMap {server} String Int = HashMap.fromList [("start", 0)];

twice : Int -client-> Int = \n. 2 * n;

withCallbacks : Unit -server-> (List Int, List (Int, Int), String, Array Int) = \_. do {
  let (numbers, squares, text) = (
    Vector.initialize 10 (\n. twice (n * 7 % 10)),
    HashMap.empty (),
    Buffer.empty ()
  );
  Vector.sortWith (\a b. twice (a - b)) numbers;
  Vector.update 0 (\n. twice (n + 1)) numbers;
  Vector.each (\n. do {
    HashMap.update (n % 3) (\old. Some (Option.withDefault 0 old + twice n)) squares;
    Buffer.add (show (twice n)) text
  }) numbers;
  (
    Vector.toList numbers,
    HashMap.toList squares,
    Buffer.toString text,
    Array.initialize 3 (\n. twice n)
  )
};

record : String -server-> Unit = \word. do {
  Vector.push word log;
  HashMap.update word (\n. Some (Option.withDefault 0 n + 1)) counts;
  if word == "bad" then do {
    Vector.set 0 "lost" log;
    HashMap.remove "start" counts;
    fail "refused"
  }
};

main = do {
  println (show (withCallbacks ()));
  println (show (List.map (\word. try (\_. record word)) ["a", "b", "bad", "a"]));
  (\server: _. (Vector.toList log, HashMap.toList counts)) ()
};
