// Makes one call that writes, and then asks how many writes there have been.
store writes : Ref {server} Int = ref 0;

write : Unit -server-> Int = \_. do { writes := !writes + 1; !writes };
count : Unit -server-> Int = \_. !writes;

main = do {
  let result = try (\_. write ());
  println (show result ++ ", then " ++ show (count ()) ++ ".")
}
