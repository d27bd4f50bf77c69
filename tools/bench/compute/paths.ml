type heap = { mutable items : (int * int) array; mutable size : int }
let swap i j heap = let held = heap.items.(i) in heap.items.(i) <- heap.items.(j); heap.items.(j) <- held
let rec sift_up at heap =
  let parent = (at - 1) / 2 in
  if at > 0 && fst heap.items.(at) < fst heap.items.(parent) then (swap at parent heap; sift_up parent heap)
let rec sift_down at heap =
  let lesser a b = if b < heap.size && fst heap.items.(b) < fst heap.items.(a) then b else a in
  let least = lesser (lesser at (2 * at + 1)) (2 * at + 2) in
  if least <> at then (swap at least heap; sift_down least heap)
let push item heap =
  if heap.size = Array.length heap.items then heap.items <- Array.append heap.items heap.items;
  heap.items.(heap.size) <- item;
  heap.size <- heap.size + 1
let graph size =
  let edges = Array.make size [] and seed = ref 1 in
  let random below = seed := !seed * 48271 mod 2147483647; !seed mod below in
  for from = 0 to size - 1 do
    for _ = 1 to 6 do
      let target = random size in
      edges.(from) <- (target, 1 + random 100) :: edges.(from)
    done
  done;
  edges
let distances edges source =
  let best = Array.make (Array.length edges) 1000000 and heap = { items = Array.make 8 (0, 0); size = 0 } in
  let reach node cost =
    if cost < best.(node) then (best.(node) <- cost; push (cost, node) heap; sift_up (heap.size - 1) heap) in
  reach source 0;
  while heap.size > 0 do
    let cost, node = heap.items.(0) in
    swap 0 (heap.size - 1) heap;
    heap.size <- heap.size - 1;
    sift_down 0 heap;
    if cost = best.(node) then List.iter (fun (target, length) -> reach target (cost + length)) edges.(node)
  done;
  Array.fold_left (+) 0 best
let () = let edges = graph 50000 in Printf.printf "%d\n" (List.fold_left (+) 0 (List.init 25 (distances edges)))
