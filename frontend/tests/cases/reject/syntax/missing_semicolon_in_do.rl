main = do {
  println "a"
  println "b";
  println "c"
  let x = 1;
  x
}
