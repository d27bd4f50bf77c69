// The library is safe on a million items on the server too.
// no-stress: each collection would copy a large live heap
onServer : Int -server-> (Int, Int) = \count.
  let { numbers = List.range 0 count |> List.map (\n. n + 1) |> List.filter Int.isEven }
    (List.foldr (\n total. total + n) 0 numbers, Array.length (Array.fromList (List.append numbers numbers)))
  end;

main = onServer 1_000_000
