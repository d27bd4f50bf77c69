// Stores of many kinds of type, for the tests of matching by shape, `--schema` and `--export`.
data Point = Point { x : Int, y "why" : Float };
data Colour = Red | Green;
data Line = Line { from : Point, to : Point, colour : Colour };
data Tree a = Leaf | Fork (Tree a) a (Tree a);
data Nest a = End | More a (Nest (a, a));

store lines : Table Colour Line;
store trees : Ref {server} (Tree Int, Tree String) = ref (Fork Leaf 1 Leaf, Fork Leaf "a" Leaf);
store nest : Ref {server} (Nest Int) = ref (More 1 (More (2, 3) (More ((4, 5), (6, 7)) (More (((1, 1), (1, 1)), ((1, 1), (1, 2))) End))));
store library : Ref {server} (Time, Set Int, Map String Bytes, Json.Value) =
  ref (Time.fromMillis 0, Set.fromList [1], Map.fromList [("a", Bytes.fromString "b")], Json.Integer 1);
store scores : HashMap {server} String Int = HashMap.empty ();
store log : Vector {server} Int = Vector.fromList [1, 2];
// LATER ITEMS

// The two ends are one object, which is stored once.
fill : Int -server-> Unit = \x. do {
  let point = Point { x, y = 0.5 };
  Table.put Green (Line { from = point, to = point, colour = Green }) lines;
  HashMap.put "ada" 3 scores
};

main : Unit = case Sys.args () {
  ["fill"] => fill 1;
  _ => println ((\server: u. show (Table.toList lines, HashMap.get "ada" scores, Vector.toList log)) ())
}
