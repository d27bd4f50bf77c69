// On the other tier each is a handle, and each operation is one remote call.
// round-trips: 18
fill : Vector {client} Int -server-> Unit = \vector. do {
  Vector.push 1 vector;
  Vector.set 0 (Vector.length vector) vector
};

same : Vector {server} String -server-> Vector {server} String -server-> (Bool, List String) =
  \one other. do { Vector.push "twice" one; (one == other, Vector.toList other) };

main = do {
  let names = Vector.fromList {server} ["b", "a"];
  Vector.push "c" names;
  Vector.sort names;
  println (show (Vector.at 0 names, Vector.pop names, same names names));
  println (show (try (\_. Vector.set 9 "" names)));

  let rows = HashMap.empty {server} ();
  HashMap.put (1, "x") names rows;
  HashMap.each (\_ row. Vector.reverse row) rows;
  println (show (HashMap.get (1, "x") rows == Some names, Vector.toList names));

  let text = Buffer.empty {server} ();
  Vector.each (\name. Buffer.add name text) names;
  println (Buffer.toString text);

  let local = Vector.empty {client} ();
  fill local;
  Vector.toList local
};
