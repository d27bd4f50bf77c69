// The sieve of Eratosthenes, many times over a table that fits the cache.
primesBelow : Int -> Int = \limit. do {
  let composite = Vector.new limit False;
  let count = ref 0;
  let strike = \step at. if at < limit then do { Vector.set at True composite; strike step (at + step) };
  Int.each 2 limit (\n. if not (Vector.at n composite) then do { count := !count + 1; strike n (n * n) });
  !count
};

main : Int = do {
  let total = ref 0;
  Int.each 0 600 (\round. total := !total + primesBelow (200000 + round));
  !total
}
