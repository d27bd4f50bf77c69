// Every permutation of ten items, by Heap's algorithm, and the prefix reversals that bring its 0 to the front.
swap : {l}. Int -l-> Int -l-> Vector {l} Int -l-> Unit = \i j items. do {
  let held = Vector.at i items;
  Vector.set i (Vector.at j items) items;
  Vector.set j held items
};

reverse : {l}. Int -l-> Int -l-> Vector {l} Int -l-> Unit = \low high items.
  if low < high then do { swap low high items; reverse (low + 1) (high - 1) items };

flips : {l}. Int -l-> Vector {l} Int -l-> Int = \count items.
  case Vector.at 0 items { 0 => count; first => do { reverse 0 first items; flips (count + 1) items } };

allFlips : Int -> Int = \n. do {
  let (items, copy, total) = (Vector.fromList (List.range 0 n), Vector.new n 0, ref 0);
  let permute = \size.
    if size == 1 then do {
      Int.each 0 n (\i. Vector.set i (Vector.at i items) copy);
      total := !total + flips 0 copy
    } else Int.each 0 size (\i. do { permute (size - 1); swap (if size % 2 == 0 then i else 0) (size - 1) items });
  permute n;
  !total
};

main : Int = allFlips 10 + allFlips 10
