// An array of a type with few constructors and no fields has a byte for each element.
data Cell = Open | Wall | Door;

store seen : Vector {server} Bool = Vector.new 3 False;

echo : Array Cell -server-> (Array Cell, String) = \cells. (
  Array.push Door cells,
  Json.encode cells
);

mark : Int -server-> List Bool = \index. do {
  Vector.push True seen;
  Result.attempt (\_. do { Vector.fill True seen; fail "undone" });
  Vector.set index True seen;
  Vector.toList seen
};

main = do {
  let cells = Vector.empty ();
  Int.each 0 21 (\n.
    Vector.push (if n % 3 == 0 then Wall else if n % 4 == 0 then Door else Open) cells);
  Vector.swap 0 20 cells;
  println (show (Vector.pop cells, Vector.length cells, Vector.toList cells));
  let some = Array.slice 7 12 (Vector.toArray cells);
  Vector.sort cells;
  println (show (Vector.at 0 cells, Vector.at 19 cells, Vector.get 20 cells));
  println (show (echo some, echo (Array.fromList [])));
  println (show (Array.append (Array.fromList []) some == some, some < Array.set 4 Door some));
  println (show (Json.decode "[true,false,true]" : Result (Array Bool) String));
  let byCells = HashMap.fromList [(some, True), (Array.repeat 5 Open, False)];
  println (show (HashMap.get (Array.initialize 5 (\_. Open)) byCells, HashMap.values byCells));
  let long = Vector.new 300001 True;
  Vector.set 300000 False long;
  println
    (show (Vector.foldl (\count set. if set then count + 1 else count) 0 (Vector.copy long)));
  println (show (try (\_. Vector.at 300001 long)));
  (mark 0, mark 2)
};
