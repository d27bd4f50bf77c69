// Every function of Map, and its balance under insertions and removals.
say : a -> Unit = \value. println (show value);

isBalanced : Map k v -> Bool = \map.
  case map {
    Map.Empty => True;
    Map.Branch size left _ _ right =>
      size == Map.size left + Map.size right + 1
        and Map.size left + 1 <= 3 * (Map.size right + 1) and Map.size right + 1 <= 3 * (Map.size left + 1)
        and isBalanced left and isBalanced right;
  };

// Toggles pseudo-random keys in a map and in a sorted list, and says whether they always agree.
agrees : Int -> Int -> Map Int Int -> List Int -> Bool = \steps seed map model.
  let { key = Int.modBy 61 (Int.shiftRight 33 seed); next = seed * 6364136223846793005 + 1442695040888963407 }
    isBalanced map and Map.keys map == model and (steps == 0 or
      if Map.member key map then agrees (steps - 1) next (Map.remove key map) (List.filter (\k. k != key) model)
      else agrees (steps - 1) next (Map.insert key steps map) (List.sort (key :: model)))
  end;

main = do {
  let ages = Map.fromList [("cy", 3), ("ada", 1), ("bo", 2), ("ada", 4)];
  let others = Map.insert "di" 9 (Map.singleton "bo" 0);
  say (Map.toList ages, Map.size ages, Map.isEmpty ages, Map.get "bo" ages, Map.get "x" ages, Map.first ages, Map.last ages);
  say (Map.keys (Map.remove "bo" ages), Map.values (Map.update "bo" (Option.map (\n. n * 10)) ages));
  say (Map.foldl (\text k _. text ++ k) "" ages, Map.foldr (\k _ text. text ++ k) "" ages, Map.values (Map.map (\k v. k ++ show v) ages));
  say (Map.keys (Map.filter (\_ v. v > 2) ages), Map.toList (Map.union others ages));
  say (Map.keys (Map.intersect ages others), Map.keys (Map.diff ages others), Map.equal ages (Map.fromList (Map.toList ages)));
  Map.each (\k v. say (k, v)) (Map.groupBy String.length ["a", "bb", "c"]);
  say (agrees 2000 1 Map.empty [], isBalanced (Map.fromList (List.map (\n. (n, ())) (List.range 0 1000))))
}
