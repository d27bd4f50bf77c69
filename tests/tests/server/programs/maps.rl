// Maps as keys and as values. rpcc 0.1 made `maps1.sqlite` by the command `fill`, and `maps1.json` by `--export`.
store stock : Table (Map String Int) (Map Int String);

counts = \names. Map.fromList (List.map (\name. (name, String.length name)) names);

fill : Unit -server-> Unit = \u. do {
  Table.put (counts ["a", "bb"]) (Map.fromList [(2, "two"), (1, "one")]) stock;
  Table.put (counts ["c"]) Map.empty stock
};

main : Unit = case Sys.args () {
  ["fill"] => fill ();
  _ => println ((\server: u. show (Table.get (counts ["bb", "a"]) stock, List.map Map.keys (Table.keys stock))) ())
}
