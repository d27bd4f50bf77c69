// A schedule that counts its ticks. `TICKS` is its period or its cron expression.
store count : Ref {server} Int = ref 0;

tick : Unit -server-> Unit = \_. count := !count + 1;

store clock : Schedule = do {
  let rule = Option.withDefault "" (Sys.env "TICKS");
  case String.toInt rule { Some period => Schedule.every period tick; None => Schedule.cron rule tick }
};

await : Int -client-> Int = \least. do {
  let seen = (\server: _. !count) ();
  if seen >= least then seen else do { Sys.sleep 20; await least }
};

main : Int = await (List.sum (List.filterMap String.toInt (Sys.args ())))
