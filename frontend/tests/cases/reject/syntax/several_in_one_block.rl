main = do {
  let a = 1 +;
  println (show a;
  let b = );
  b
}
