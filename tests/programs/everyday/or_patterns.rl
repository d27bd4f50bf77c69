// Alternatives and names at any depth. The first alternative that matches binds, and a guard runs once.
data Shape = Dot | Circle Int | Square Int | Box { width : Int, height : Int };

size = \shape.
  case shape { Circle n | Square n | Box { height = n, width = 0 | 1 } => n; Dot | Box _ _ => 0 };

kind : Int -server-> String = \code.
  case code { 'a' | 'e' | 'i' => "vowel"; '\n' | '\'' | '\u{1F600}' => "mark"; _ => "other" };

either = \pair. case pair { (Some x, _) | (_, Some x) => x; (None, None) => -1 };

guarded = \pair.
  case pair { (Some x, _) | (_, Some x) if do { print "?"; x > 0 } => "positive \{x}"; _ => "no" };

squeeze = \items.
  case items { a :: rest @ b :: _ => if a == b then squeeze rest else a :: squeeze rest; short => short };

first = \(whole @ (Ok n | Err n)). (n, whole);

ask : (Int -client-> Int) -server-> Shape -server-> (Shape, Int) = \f shape.
  case shape { s @ (Circle n | Square n) if f n > 2 => (s, f n); other => (other, 0) };

main = do {
  println (show (List.map size [Dot, Circle 1, Square 2, Box 0 3, Box 1 4, Box 2 5]));
  println (show (List.map kind ['a', 'i', 'b', '\n', '\'', '😀']));
  println (show (List.map either [(Some 1, Some 2), (None, Some 2), (None, None)]));
  println (guarded (Some 0, Some 5));
  println (guarded (None, Some 5));
  println (show (squeeze [1, 1, 2, 2, 2, 1]));
  println (show (first (Ok 1), first (Err 2)));
  println (show (ask (\n. n * 2) (Square 2), ask (\n. n) (Circle 1)));
  let all @ (a, _) = (1, "one");
  let (x, 0) | (_, x) = (7, 8);
  println (show (all, a, x));
  case ("b", 2.5) { ("a" | "b", 1.5 | 2.5) => "both"; _ => "neither" }
}
