// The twin of broadcast.go. Without arguments it makes the two calls that the benchmark records.
store counter : Ref {server} Int = ref 0;

current : Unit -server-> Int = \_. !counter;
add : Unit -server-> Unit = \_. counter := !counter + 1;

main : Unit = case Sys.args () {
  [] => do { let _ = current (); add () };
  _ => Stream.each (\n. println (show n)) (Live.watch current)
};
