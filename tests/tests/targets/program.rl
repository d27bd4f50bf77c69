// What depends on the target: calls, frames that the collector walks, arithmetic and unwinding.
data Tree = Leaf | Node Tree Int Float Tree;

say : Int -> Unit = \n. println (intToString n);

make : Int -> Tree = \n. if n == 0 then Leaf else Node (make (n - 1)) n (Int.toFloat n / 3.0) (make (n - 1));
weigh : Tree -> Float = \t. case t { Leaf => 0.0; Node a n x b => weigh a + Int.toFloat n * x + weigh b };

// More arguments than registers, in tail calls between functions of different arities.
wide : Int -> Int -> Int -> Int -> Int -> Int -> Int -> Int -> Int -> Int -> List Int -> Int = \n a b c d e f g h i seen.
  if n == 0 then a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + List.sum seen
  else narrow (n - 1) (a * 31 + i - e) (if n % 1000 == 0 then b :: seen else seen);
narrow : Int -> Int -> List Int -> Int = \n x seen. wide n x (x + 1) (x + 2) (x / 7) (x % 11) (x * x) (-x) n (x / (n + 1)) seen;

deep : Int -> List Int = \n. if n == 0 then [] else let { rest = deep (n - 1) } List.append [n] rest end;
add3 : Int -> Int -> Int -> Int = \a b c. a * 100 + b * 10 + c;

main : Unit = do {
  let kept = ref (make 10);
  List.each (\n. kept := Node (make 8) n 0.5 !kept) (List.range 0 40);
  say (Float.truncate (weigh !kept));
  say (narrow 100000 1 []);
  say (List.sum (deep 50000));
  say (List.sum (List.concatMap (\f. List.map (f 2) [3, 4]) (List.map add3 [1, 5])));
  List.each (\(a, b). do { say (a / b); say (a % b) }) [(-9223372036854775807 - 1, -1), (-7, 2), (7, -2)];
  fail "the end"
}
