// Exercises both collections, the write barrier, the codec and unwinding, on both tiers.
data Tree = Leaf | Node Tree String Tree;

make : Int -> Tree = \n. if n == 0 then Leaf else Node (make (n - 1)) (show n) (make (n - 1));
weigh : Tree -> Int = \t. case t { Leaf => 0; Node a text b => weigh a + String.length text + weigh b };

server constant : Tree = make 4;
size : Int = Option.withDefault 0 (Option.andThen String.toInt (List.head (Sys.args ())));

// Old references are given young trees, over and over.
churn : Int -> Int = \depth. do {
  let cells = List.map (\n. ref (make 1)) (List.range 0 8);
  List.each (\round. List.each (\cell. cell := Node (make depth) "x" (make 1)) cells) (List.range 0 4);
  List.sum (List.map (\cell. weigh !cell) cells)
};

visit : Ref {client} Tree -server-> (Tree, Ref {server} Tree) = \theirs. do {
  let mine = ref (make 3);
  theirs := Node !theirs (show (churn {client} size)) constant;
  (Node (make size) (show (churn size)) !mine, mine)
};

main = do {
  let mine = ref (make 2);
  let (tree, theirs) = visit mine;
  theirs := !mine;
  (weigh tree, weigh !theirs, try (\u. weigh (make 3) + (\server: n. 1 / n) (weigh Leaf)), tree == tree)
}
