// The library's sort, on integers and on pairs.
numbers : Int -> Int -> List Int -> List Int = \n x acc. if n == 0 then acc else numbers (n - 1) (x * 48271 % 2147483647) (x :: acc);
digest : Int -> Int -> Int = \acc x. (acc * 31 + x) % 1000000007;
round : Int -> Int = \seed. do {
  let xs = numbers 50000 seed [];
  let pairs = xs |> List.map (\x. (x % 1000, x)) |> List.sort;
  List.foldl digest 0 (List.sort xs) + List.foldl (\acc (_, x). digest acc x) 0 pairs
};

main : Int = List.range 1 25 |> List.map round |> List.sum
