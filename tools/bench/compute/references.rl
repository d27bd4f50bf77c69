// Imperative code: counters in loops, and a queue of two lists that is shared through references.
for : Int -> Int -> (Int -> Unit) -> Unit = \from to body. if from == to then () else do { body from; for (from + 1) to body };
data Queue {l} = Queue (Ref {l} (List Int)) (Ref {l} (List Int));
push : {l}. Queue {l} -l-> Int -l-> Unit = \(Queue _ back) x. back := x :: !back;
pop : {l}. Queue {l} -l-> Int = \queue. case queue { Queue front back => case !front {
  x :: rest => do { front := rest; x };
  [] => do { front := List.reverse !back; back := []; pop queue }
} };
run : Int -> Int = \rounds. do {
  let total = ref 0;
  let seed = ref 1;
  let queue = Queue (ref []) (ref []);
  for 0 rounds (\_. do {
    for 0 100 (\i. do { seed := (!seed * 75 + 74) % 65537; push queue (!seed + i) });
    for 0 100 (\_. total := !total + pop queue)
  });
  !total
};

main : Int = run 600000
