// exit: 1
// stderr: through_a_closure.rl:8:
main = do {
  let readers = ref [Vector.at 0, Vector.at 5];
  let vector = Vector.new 1 0;
  List.each (\read. do {
    println "reading";
    println (show (read vector))
  }) !readers
}
