// Dijkstra's shortest paths on a random graph, with a binary heap of pairs.
siftUp : {l}. Int -l-> Vector {l} (Int, Int) -l-> Unit = \at heap. do {
  let parent = (at - 1) / 2;
  if at > 0 and fst (Vector.at at heap) < fst (Vector.at parent heap) then do {
    Vector.swap at parent heap;
    siftUp parent heap
  }
};

siftDown : {l}. Int -l-> Vector {l} (Int, Int) -l-> Unit = \at heap. do {
  let lesser = \a b. if b < Vector.length heap and fst (Vector.at b heap) < fst (Vector.at a heap) then b else a;
  let least = lesser (lesser at (2 * at + 1)) (2 * at + 2);
  if least != at then do { Vector.swap at least heap; siftDown least heap }
};

graph : {l}. Int -l-> Vector {l} (List (Int, Int)) = \size. do {
  let (edges, seed) = (Vector.new size [], ref 1);
  let random = \below. do { seed := !seed * 48271 % 2147483647; !seed % below };
  Int.each 0 size (\from. Int.each 0 6 (\_. do {
    let to = random size;
    Vector.set from ((to, 1 + random 100) :: Vector.at from edges) edges
  }));
  edges
};

distances : {l}. Vector {l} (List (Int, Int)) -l-> Int -l-> Int = \edges source. do {
  let (best, heap) = (Vector.new (Vector.length edges) 1000000, Vector.empty ());
  let reach = \node cost. if cost < Vector.at node best then do {
    Vector.set node cost best;
    Vector.push (cost, node) heap;
    siftUp (Vector.length heap - 1) heap
  };
  let search = \_. if Vector.length heap > 0 then do {
    let (cost, node) = Vector.at 0 heap;
    Vector.swap 0 (Vector.length heap - 1) heap;
    Vector.pop heap;
    siftDown 0 heap;
    if cost == Vector.at node best then List.each (\(to, length). reach to (cost + length)) (Vector.at node edges);
    search ()
  };
  reach source 0;
  search ();
  Vector.foldl (\sum cost. sum + cost) 0 best
};

main : Int = do { let edges = graph 50000; List.sum (List.map (distances edges) (List.range 0 25)) }
