// Collections work at types that are known only at run time.
grow : Int -> a -> (Int, Bool, String) = \depth item. do {
  let (vector, map) = (Vector.new 1 item, HashMap.empty ());
  Vector.push item vector;
  Vector.each (\key. HashMap.put key depth map) vector;
  if depth == 0 then (HashMap.size map, Vector.pop vector == Some item, show (HashMap.toList map))
  else Result.orFail (Result.attempt (\_. grow (depth - 1) (item, 0.5)))
};

main = (grow 0 1, grow 2 1, grow {server} 3 "a")
