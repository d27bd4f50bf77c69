/// Immutable priority queues, which give their least item first. For a priority apart from the item, hold pairs
/// `(priority, item)`. `insert`, `pop` and `merge` take logarithmic time, and `peek` and `size` constant time.

/// A heap's tree depends on its history, so give `==`, `show` and `Json` its `toList`. To decode a heap is a compile
/// error, since the tree could be out of order: decode a list, and use `fromList`.
pub opaque data Heap a = Empty | Node Int a (Heap a) (Heap a);

compare : a -> a -> Int = %compare;

// # Making a heap

/// The heap without items.
///
///     Heap.peek (Heap.insert 1 Heap.empty) // => Some 1
pub empty : Heap a = Empty;

/// The heap of one item.
///
///     Heap.toList (Heap.singleton "a") // => ["a"]
pub singleton : a -> Heap a = \item. Node 1 item Empty Empty;

/// The heap of these items.
///
///     Heap.peek (Heap.fromList [(2, "wash"), (1, "cook")]) // => Some (1, "cook")
pub fromList : List a -> Heap a = \items. List.foldl (\heap item. insert item heap) Empty items;

// # Adding and taking

/// The heap with one more item, even if it has an equal one.
///
///     Heap.toList (Heap.insert 1 (Heap.fromList [2, 1])) // => [1, 1, 2]
pub insert : a -> Heap a -> Heap a = \item heap. merge (singleton item) heap;

/// The same as `insert`.
///
///     Heap.toList (Heap.push 1 (Heap.singleton 2)) // => [1, 2]
pub push : a -> Heap a -> Heap a = \item heap. insert item heap;

/// The least item, and the heap without it.
///
///     Heap.pop (Heap.fromList [2, 1]) |> Option.map (\(least, rest). (least, Heap.toList rest)) // => Some (1, [2])
pub pop : Heap a -> Option (a, Heap a) = \heap.
  case heap { Empty => None; Node _ least left right => Some (least, merge left right) };

/// The items of both.
///
///     Heap.toList (Heap.merge (Heap.fromList [3, 1]) (Heap.singleton 2)) // => [1, 2, 3]
pub merge : Heap a -> Heap a -> Heap a = \one other.
  case (one, other) {
    (Empty, _) => other;
    (_, Empty) => one;
    (Node _ a left right, Node _ b _ _) if compare a b <= 0 => node a left (merge right other);
    (_, Node _ b left right) => node b left (merge one right);
  };

// A weight-biased leftist tree: the smaller side is on the right, so the path that `merge` follows is short.
node : a -> Heap a -> Heap a -> Heap a = \least one other.
  let { count = size one + size other + 1 }
    if size one >= size other then Node count least one other else Node count least other one
  end;

// # Reading a heap

/// The least item.
///
///     Heap.peek (Heap.fromList [2, 1]) // => Some 1
pub peek : Heap a -> Option a = \heap. case heap { Empty => None; Node _ least _ _ => Some least };

/// The number of items.
///
///     Heap.size (Heap.fromList [1, 1]) // => 2
pub size : Heap a -> Int = \heap. case heap { Empty => 0; Node count _ _ _ => count };

/// Whether the heap has no items.
///
///     Heap.isEmpty (Heap.singleton 1) // => False
pub isEmpty : Heap a -> Bool = \heap. size heap == 0;

/// The items, rising.
///
///     Heap.toList (Heap.fromList [2, 3, 1]) // => [1, 2, 3]
pub toList : Heap a -> List a = \heap. drainOnto [] heap;

drainOnto : List a -> Heap a -> List a = \done heap.
  case pop heap { None => List.reverse done; Some (least, rest) => drainOnto (least :: done) rest };
