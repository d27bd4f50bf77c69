// exit: 1
// stderr: comparing_functions.rl:6:
main = do {
  let functions : List (Int, Int -client-> Int) = [(1, \n. n), (1, \n. n + 1)];
  println "sorting";
  List.length (List.sort functions)
}
