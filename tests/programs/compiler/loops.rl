// What the optimiser does to loops must not show: cells filled after a collection, loads moved, checks dropped.
data Shape = Dot | Line Int | Box Int String;

evens : List Int -> List String = \items.
  case items { [] => []; n :: rest => if n % 2 == 0 then show n :: evens rest else evens rest };

// The two vectors may be one, and then the loop moves its items as it goes.
grow : Vector {client} Int -client-> Vector {client} Int -client-> Int = \source target. do {
  let total = ref 0;
  Int.each 0 20 (\i. do { total := !total + Vector.at i source + Vector.length source; Vector.push i target });
  !total
};

overrun : Int -client-> Int = \extra. do {
  let (items, total) = (Vector.new 3 1.5, ref 0);
  Int.each 0 (Vector.length items + extra) (\i. total := !total + Float.truncate (Vector.at i items));
  !total
};

main = do {
  println (show (List.foldl (\sum text. sum + String.length text) 0 (evens (List.range 0 400))));
  let (one, other) = (Vector.new 1 7, Vector.new 20 1);
  println (show (grow one one, grow other (Vector.empty ())));
  println (show (overrun 0, Result.isOk (try (\_. overrun 1))));
  let shapes = [Dot, Line 1, Line 2, Box 1 "a", Box 1 "b", Box 2 "a"];
  println (show (List.map (\a. List.count (\b. b < a) shapes) shapes));
  println (show (List.map (\a. List.count (\b. b != a) shapes) shapes));
  let nan = 0.0 / 0.0;
  List.map (\x. ((x, 1) == (x, 1), (x, 1) < (x, 2), (1, x) >= (1, x))) [nan, 1.0]
}
