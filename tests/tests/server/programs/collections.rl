data Key = Key (Int, String) Float Bool;

store numbers : HashMap {server} (Int, String) Int = HashMap.empty ();
store records : HashMap {server} Key Int = HashMap.empty ();
store log : Vector {server} Int = Vector.empty ();
store text : Buffer {server} = Buffer.empty ();

// An odd number is written and then undone.
add : Int -server-> Result Unit String = \n.
  Result.attempt (\_. do {
    HashMap.put (n, "long enough for a word") n numbers;
    HashMap.put (Key (n, "é") 0.5 True) n records;
    Vector.push n log;
    Buffer.add "." text;
    Sys.sleep 1;
    if Int.isOdd n then fail "odd"
  });

found : Unit -server-> (Int, Bool, Int) = \_. do {
  let isFound = \n.
    (HashMap.get (n, "long enough for a word") numbers, HashMap.get (Key (n, "é") 0.5 True) records)
      == (Some n, Some n);
  (
    Vector.length log,
    Vector.all isFound log and HashMap.size numbers == Vector.length log,
    Buffer.length text
  )
};

main = case List.filterMap String.toInt (Sys.args ()) {
  [from, below] =>
    Int.each from below (\n.
      if add n != (if Int.isOdd n then Err "odd" else Ok ()) then fail (show n));
  _ => println (show (found ()))
};
