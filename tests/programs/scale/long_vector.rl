// Young values go all over an old vector of a million, through many collections.
size = 1_000_000;

main = do {
  let cells = Vector.new size (Some (-1));
  Int.each 0 (2 * size) (\turn. Vector.set (turn * 7919 % size) (Some turn) cells);
  let places = HashMap.empty ();
  Vector.each (\cell. if Option.withDefault 0 cell % 10 == 0 then HashMap.put (show cell) cell places) cells;
  (Vector.foldl (\sum cell. sum + Option.withDefault 0 cell) 0 cells, HashMap.size places)
}
