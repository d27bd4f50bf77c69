// Comparisons, `show` and JSON see the entries of a map or a set, whatever its history.
say : forall a. a -> Unit = \value. println (show value);

report : forall a. Result a String -> Unit = \result. println (case result { Ok value => show value; Err problem => problem });

squares = \numbers. Map.fromList (List.map (\n. (n, n * n)) numbers);

main = do {
  let (up, down) = (squares [1, 2, 3, 4], squares [4, 3, 2, 1]);
  say (up == down, (up, 1) < (down, 2), [up, down] == [down, up], Some up, Some (squares []));
  say (List.sort [squares [2], up, squares [], squares [1, 3], squares [1]] |> List.map Map.keys);
  say (Set.fromList [up, down] |> Set.size, Set.fromList (List.map Set.fromList [[2, 1], [1, 2], [], [1]]));
  say (Map.singleton 1 (0.0 / 0.0) == Map.singleton 1 (0.0 / 0.0), try (\_. Map.singleton 1 not == Map.singleton 1 not));

  println (Json.encode (down, Map.fromList [("b", [1]), ("a\"", [])], Set.fromList ["y", "x"]));
  println (Json.encode ((Map.empty : Map String Int), (Map.empty : Map Int Int), (Set.empty : Set Int)));
  report (Json.decode @(Map String Int) "{\"b\": 1, \"a\": 2, \"b\": 3}");
  report (Json.decode @(Map Int Bool, Set Int) "[[[2, true], [1, true], [2, false]], [3, 1, 3]]");
  List.each (\text. report (Json.decode @(Map Int Int) text)) ["{}", "[[1]]", "[[1, 2], [3, null]]"];
  List.each (\text. report (Json.decode @(Map String Int) text)) ["[]", "{\"a\": null}", "{\"Branch\": 1}"];

  // What rpcc 0.1 wrote, and maps whose one key is "Branch".
  let tree = "{\"Branch\":[2,\"Empty\",\"a\",1,{\"Branch\":[1,\"Empty\",\"b\",2,\"Empty\"]}]}";
  report (Json.decode @(Map String Int, Map Int Int) "[\{tree}, \"Empty\"]");
  report (Json.decode @(Map Int (List Int)) "{\"Branch\":[99,\"Empty\",7,[8],\"Empty\"]}");
  report (Json.decode @(Map String Json.Value) tree |> Result.map Map.keys);
  let lookalike = Map.singleton "Branch" (1, "Empty", "a", 1, "Empty");
  say (Json.decode (Json.encode lookalike) == Ok lookalike)
}
