// The library's ordered map: counting, looking up and removing.
churn : Int -> Int -> Map Int Int -> Map Int Int = \n x counts. if n == 0 then counts else do {
  let key = x % 20000;
  let next = case Map.get key counts {
    None => Map.insert key 1 counts;
    Some count => if count == 5 then Map.remove key counts else Map.insert key (count + 1) counts
  };
  churn (n - 1) (x * 48271 % 2147483647) next
};

main : Int = churn 1500000 1 Map.empty |> Map.toList |> List.foldl (\acc (key, count). acc + key * count) 0
