// exit: 1
// stderr: in_tail_position.rl:5:22
pick : Int -> Int = \n.
  if n > 0 then pick (n - 1)
  else if n < 0 then Int.modBy 0 n else Option.expect "nothing there" (List.head [-1]) |> pick;
main = pick 3
