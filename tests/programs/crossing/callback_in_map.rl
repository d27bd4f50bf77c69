// A continuation holds floats, strings, references and a half-built list, across joins and guards.
ask : Int -client-> Float = \n. Int.toFloat n / 2.0;
work : List Int -server-> (List (Float, String), Int) = \xs. do {
  let count = ref 0;
  let label = "n";
  let one = \x. do {
    let half = case x { n if ask n > 1.0 => ask n; _ => 0.25 };
    count := !count + (if half > 1.5 then 1 else Float.round (ask 4));
    (half, label ++ show x)
  };
  (List.map one xs, !count)
};

main = work [1, 3, 5]
