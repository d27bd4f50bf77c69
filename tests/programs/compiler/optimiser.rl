// Shapes that the optimiser rewrites: sums of calls, tuples through loops and results, local references,
// cases of cases, and a function that wraps its argument on each round.
data Tree = Leaf | Node Tree Int Tree;
build = \n. if n == 0 then Leaf else Node (build (n - 1)) n (build (n / 2));
total = \t. case t { Leaf => 0; Node a k b => k + total a + total b };
extent : Tree -> (Int, Float) = \t. case t {
  Leaf => (0, 0.5);
  Node a _ b => case (extent a, extent b) { ((m, x), (n, y)) => (m + n + 1, x + y) }
};
fibs : Int -> (Int, Int) -> (Int, Int) = \n p. if n == 0 then p else fibs (n - 1) (snd p, fst p + snd p);
half : Int -> Option Int = \n. if n % 2 == 0 then Some (n / 2) else None;
halves : Int -> Int = \n. case half n { None => n; Some m => if m > 2 and m < 99 or m == 0 then 1 else halves m };
wrap : Int -> (Int -> Int) -> Int = \n k. if n == 0 then k 0 else wrap (n - 1) (\x. k (x + n));
counted : List Int -> (Int, List Int) = \xs. do {
  let sum = ref 0;
  let odd = ref [];
  List.each (\x. do { sum := !sum + x; if x % 2 == 1 then odd := x :: !odd else () }) xs;
  (!sum, !odd)
};

main = (total (build 9), extent (build 6), fibs 50 (0, 1), List.map halves [7, 12, 1024, 1000], wrap 20 (\x. x), counted (List.range 0 8))
