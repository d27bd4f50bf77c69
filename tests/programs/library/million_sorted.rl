// Sorting and maps take n log n.
// no-stress: each collection would copy a large live heap
// native-only: the evaluator needs minutes for forty million comparisons
main = do {
  let shuffled = List.map (\n. n * 7919 % 1_000_000) (List.range 0 1_000_000);
  let map = List.foldl (\map n. Map.insert n (-n) map) Map.empty (List.range 0 1_000_000);
  (List.sort shuffled == List.range 0 1_000_000, Map.size map, Map.get 765_432 map, Map.size (List.foldr Map.remove map shuffled))
}
