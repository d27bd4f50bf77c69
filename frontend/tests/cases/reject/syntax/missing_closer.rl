a = let { x = 1 } x + 1;
b = (1 + 2;
c = [1, 2;
d = do {
  println "a";
  1;
e : Int = "still checked";
main = case a { _ => (b, c, d, e)
