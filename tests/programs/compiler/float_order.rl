// The total order of floats, alone and inside a tuple: both zeros are equal, and a NaN is the greatest.
numbers : List Float = [-1.0 / 0.0, -0.0, 0.0, 1.5, 1.0 / 0.0, 0.0 / 0.0];

main = do {
  List.each (\x. println (show (List.map (Float.compare x) numbers))) numbers;
  List.sort (List.concatMap (\n. List.map (\x. (x, n)) (List.reverse numbers)) [2, 1])
}
