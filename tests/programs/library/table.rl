// Every function of Table, in the order of structured keys, and the undoing of a failed step's rows.
store scores : Table (Int, String) Float;

fill : Unit -server-> Unit = \_. do {
  List.each (\key. Table.put key 1.0 scores) [(2, "a"), (-1, "b"), (2, ""), (10, "c")];
  Table.update (2, "a") (Option.map (\score. score + 0.5)) scores;
  Table.update (10, "c") (\_. None) scores
};

spoil : Unit -server-> Unit = \_. do { Table.remove (2, "a") scores; Table.put (0, "new") 0.0 scores; fail "spoilt" };

report = \server: _.
  (Table.size scores, Table.keys scores, Table.values scores, Table.member (0, "new") scores, Table.get (2, "a") scores,
   Table.range (0, "") (2, "a") scores, Table.range (5, "") (0, "") scores);

main = do { fill (); println (show (try (\_. spoil ()))); report () };
