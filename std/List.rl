/// Immutable singly linked lists. Unless it says otherwise, a function takes time in proportion to the
/// length, and calls its function argument on the items from first to last.

compare : a -> a -> Int = %compare;

// # Reading a list

/// Whether the list has no items.
///
///     List.isEmpty [1] // => False
pub isEmpty : List a -> Bool = \items. case items { [] => True; _ => False };

/// The number of items.
///
///     List.length [4, 5, 6] // => 3
pub length : List a -> Int = \items. foldl (\count _. count + 1) 0 items;

/// The first item.
///
///     List.head [4, 5] // => Some 4
pub head : List a -> Option a = \items. case items { [] => None; first :: _ => Some first };

/// All but the first item.
///
///     List.tail [4, 5] // => Some [5]
pub tail : List a -> Option (List a) = \items. case items { [] => None; _ :: rest => Some rest };

/// The last item.
///
///     List.last [4, 5] // => Some 5
pub last : List a -> Option a = \items. case items { [] => None; [only] => Some only; _ :: rest => last rest };

/// The item at an index, counted from 0.
///
///     List.get 1 [4, 5] // => Some 5
pub get : Int -> List a -> Option a = \index items. if index < 0 then None else head (drop index items);

// # Making a list

/// The list of one item.
///
///     List.singleton 1 // => [1]
pub singleton : a -> List a = \item. [item];

/// One item this many times.
///
///     List.repeat 3 "a" // => ["a", "a", "a"]
pub repeat : Int -> a -> List a = \count item. repeatOnto count item [];

repeatOnto : Int -> a -> List a -> List a = \count item done.
  if count <= 0 then done else repeatOnto (count - 1) item (item :: done);

/// The numbers from the first up to, but without, the second.
///
///     List.range 1 4 // => [1, 2, 3]
pub range : Int -> Int -> List Int = \from to. rangeOnto from to [];

rangeOnto : Int -> Int -> List Int -> List Int = \from to done.
  if to <= from then done else rangeOnto from (to - 1) (to - 1 :: done);

/// The function's result for each index below the length.
///
///     List.initialize 3 (\index. index * index) // => [0, 1, 4]
pub initialize : Int -> (Int -> a) -> List a = \count f. map f (range 0 count);

// # Going through the items

/// `foldl f start [x, y]` is `f (f start x) y`.
///
///     List.foldl (\text item. text ++ item) "" ["a", "b"] // => "ab"
pub foldl : (b -> a -> b) -> b -> List a -> b = \f start items.
  case items { [] => start; first :: rest => foldl f (f start first) rest };

/// `foldr f start [x, y]` is `f x (f y start)`. It goes from last to first.
///
///     List.foldr (\item text. text ++ item) "" ["a", "b"] // => "ba"
pub foldr : (a -> b -> b) -> b -> List a -> b = \f start items.
  foldl (\result item. f item result) start (reverse items);

/// Every state of a `foldl`, the first included.
///
///     List.scan (\sum n. sum + n) 0 [1, 2] // => [0, 1, 3]
pub scan : (b -> a -> b) -> b -> List a -> List b = \f start items.
  case items { [] => [start]; first :: rest => start :: scan f (f start first) rest };

/// Calls the function on each item.
///
///     List.each println ["a", "b"] // prints: a b
pub each : (a -> Unit) -> List a -> Unit = \f items.
  case items { [] => (); first :: rest => do { f first; each f rest } };

/// The function's result for each item.
///
///     List.map String.length ["a", "bc"] // => [1, 2]
pub map : (a -> b) -> List a -> List b = \f items.
  case items { [] => []; first :: rest => f first :: map f rest };

/// As `map`, with each item's index.
///
///     List.indexedMap (\index item. (index, item)) ["a", "b"] // => [(0, "a"), (1, "b")]
pub indexedMap : (Int -> a -> b) -> List a -> List b = \f items. mapFrom f 0 items;

mapFrom : (Int -> a -> b) -> Int -> List a -> List b = \f index items.
  case items { [] => []; first :: rest => f index first :: mapFrom f (index + 1) rest };

/// Combines the items at each index, as far as the shorter list goes.
///
///     List.map2 (\a b. a + b) [1, 2, 3] [10, 20] // => [11, 22]
pub map2 : (a -> b -> c) -> List a -> List b -> List c = \f lefts rights.
  case (lefts, rights) { (x :: xs, y :: ys) => f x y :: map2 f xs ys; _ => [] };

// # Filtering

/// The items that pass the test.
///
///     List.filter Int.isOdd [1, 2, 3] // => [1, 3]
pub filter : (a -> Bool) -> List a -> List a = \test items.
  case items { [] => []; first :: rest => if test first then first :: filter test rest else filter test rest };

/// The contents of the function's results that are not `None`.
///
///     List.filterMap String.toInt ["1", "two", "3"] // => [1, 3]
pub filterMap : (a -> Option b) -> List a -> List b = \f items.
  case items {
    [] => [];
    first :: rest => case f first { Some result => result :: filterMap f rest; None => filterMap f rest };
  };

/// The items that pass the test, and those that do not.
///
///     List.partition Int.isOdd [1, 2, 3] // => ([1, 3], [2])
pub partition : (a -> Bool) -> List a -> (List a, List a) = \test items. partitionOnto test [] [] items;

partitionOnto : (a -> Bool) -> List a -> List a -> List a -> (List a, List a) = \test passed failed items.
  case items {
    [] => (reverse passed, reverse failed);
    first :: rest if test first => partitionOnto test (first :: passed) failed rest;
    first :: rest => partitionOnto test passed (first :: failed) rest;
  };

// # Joining

/// The items from last to first.
///
///     List.reverse [1, 2, 3] // => [3, 2, 1]
pub reverse : List a -> List a = \items. reverseOnto items [];

reverseOnto : List a -> List a -> List a = \items done.
  case items { [] => done; first :: rest => reverseOnto rest (first :: done) };

/// The first list followed by the second, which is shared and not copied.
///
///     List.append [1, 2] [3] // => [1, 2, 3]
pub append : List a -> List a -> List a = \front back.
  case front { [] => back; first :: rest => first :: append rest back };

/// The lists one after another.
///
///     List.concat [[1], [], [2, 3]] // => [1, 2, 3]
pub concat : List (List a) -> List a = \lists. foldr append [] lists;

/// The function's results one after another.
///
///     List.concatMap String.words ["a b", "c"] // => ["a", "b", "c"]
pub concatMap : (a -> List b) -> List a -> List b = \f items.
  reverse (foldl (\done item. reverseOnto (f item) done) [] items);

/// Puts the separator between each two items.
///
///     List.intersperse 0 [1, 2, 3] // => [1, 0, 2, 0, 3]
pub intersperse : a -> List a -> List a = \separator items.
  case items { [] => []; [only] => [only]; first :: rest => first :: separator :: intersperse separator rest };

// # Cutting

/// The first items, or all if there are fewer.
///
///     List.take 2 [1, 2, 3] // => [1, 2]
pub take : Int -> List a -> List a = \count items.
  case items { first :: rest if count > 0 => first :: take (count - 1) rest; _ => [] };

/// What `take` leaves.
///
///     List.drop 2 [1, 2, 3] // => [3]
pub drop : Int -> List a -> List a = \count items.
  case items { _ :: rest if count > 0 => drop (count - 1) rest; _ => items };

/// The items before the first that fails the test.
///
///     List.takeWhile Int.isOdd [1, 2, 3] // => [1]
pub takeWhile : (a -> Bool) -> List a -> List a = \test items.
  case items { first :: rest if test first => first :: takeWhile test rest; _ => [] };

/// What `takeWhile` leaves.
///
///     List.dropWhile Int.isOdd [1, 2, 3] // => [2, 3]
pub dropWhile : (a -> Bool) -> List a -> List a = \test items.
  case items { first :: rest if test first => dropWhile test rest; _ => items };

/// `take` and `drop` at once.
///
///     List.splitAt 1 [1, 2, 3] // => ([1], [2, 3])
pub splitAt : Int -> List a -> (List a, List a) = \count items. (take count items, drop count items);

/// `takeWhile` and `dropWhile` at once.
///
///     List.span Int.isOdd [1, 2, 3] // => ([1], [2, 3])
pub span : (a -> Bool) -> List a -> (List a, List a) = \test items. do {
  let taken = takeWhile test items;
  (taken, drop (length taken) items)
};

/// Cuts the list into pieces of a size; the last may be shorter. A size below 1 counts as 1.
///
///     List.chunks 2 [1, 2, 3] // => [[1, 2], [3]]
pub chunks : Int -> List a -> List (List a) = \size items.
  if size < 1 then chunks 1 items
  else if isEmpty items then []
  else take size items :: chunks size (drop size items);

// # Pairs

/// Pairs the items at each index, as far as the shorter list goes.
///
///     List.zip [1, 2, 3] ["a", "b"] // => [(1, "a"), (2, "b")]
pub zip : List a -> List b -> List (a, b) = \lefts rights. map2 (\left right. (left, right)) lefts rights;

/// The first items of the pairs, and the second.
///
///     List.unzip [(1, "a"), (2, "b")] // => ([1, 2], ["a", "b"])
pub unzip : List (a, b) -> (List a, List b) = \pairs. (map fst pairs, map snd pairs);

// # Searching

/// The first item that passes the test.
///
///     List.find Int.isEven [1, 2, 4] // => Some 2
pub find : (a -> Bool) -> List a -> Option a = \test items.
  case items { [] => None; first :: rest => if test first then Some first else find test rest };

/// The index of the first item that passes the test.
///
///     List.findIndex Int.isEven [1, 2, 4] // => Some 1
pub findIndex : (a -> Bool) -> List a -> Option Int = \test items. findFrom test 0 items;

findFrom : (a -> Bool) -> Int -> List a -> Option Int = \test index items.
  case items { [] => None; first :: rest => if test first then Some index else findFrom test (index + 1) rest };

/// The value beside the first key that is equal to this one.
///
///     List.lookup "b" [("a", 1), ("b", 2)] // => Some 2
pub lookup : k -> List (k, v) -> Option v = \key pairs.
  case pairs { [] => None; (other, value) :: rest => if other == key then Some value else lookup key rest };

/// Whether some item is equal to this one.
///
///     List.member 2 [1, 2] // => True
pub member : a -> List a -> Bool = \wanted items. any (\item. item == wanted) items;

/// Whether some item passes the test. It stops at the first that does.
///
///     List.any Int.isEven [1, 2] // => True
pub any : (a -> Bool) -> List a -> Bool = \test items.
  case items { [] => False; first :: rest => test first or any test rest };

/// Whether every item passes the test. It stops at the first that does not.
///
///     List.all Int.isEven [1, 2] // => False
pub all : (a -> Bool) -> List a -> Bool = \test items.
  case items { [] => True; first :: rest => test first and all test rest };

// # Totals

/// How many items pass the test.
///
///     List.count Int.isOdd [1, 2, 3] // => 2
pub count : (a -> Bool) -> List a -> Int = \test items.
  foldl (\total item. if test item then total + 1 else total) 0 items;

/// The sum of the numbers. `Float.sum` adds floats.
///
///     List.sum [2, 3, 4] // => 9
pub sum : List Int -> Int = \numbers. foldl (\total number. total + number) 0 numbers;

/// The product of the numbers.
///
///     List.product [2, 3, 4] // => 24
pub product : List Int -> Int = \numbers. foldl (\total number. total * number) 1 numbers;

/// The least item.
///
///     List.minimum [2, 1, 3] // => Some 1
pub minimum : List a -> Option a = \items.
  case items {
    [] => None;
    first :: rest => Some (foldl (\least item. if compare item least < 0 then item else least) first rest);
  };

/// The greatest item.
///
///     List.maximum ["b", "c", "a"] // => Some "c"
pub maximum : List a -> Option a = \items.
  case items {
    [] => None;
    first :: rest => Some (foldl (\most item. if compare item most > 0 then item else most) first rest);
  };

// # Sorting

/// The items in the order of `<`, with a NaN last. Every sort is stable and takes n log n comparisons.
///
///     List.sort [2, 3, 1] // => [1, 2, 3]
pub sort : List a -> List a = \items. sortWith compare items;

/// Sorts by a key, which is computed once for each item.
///
///     List.sortBy String.length ["bb", "c", "aa"] // => ["c", "bb", "aa"]
pub sortBy : (a -> k) -> List a -> List a = \key items.
  map (\item. (key item, item)) items |> sortWith (\(left, _) (right, _). compare left right) |> map snd;

/// Sorts by a function that is positive when its first argument belongs after its second.
///
///     List.sortWith (\a b. Int.compare b a) [2, 3, 1] // => [3, 2, 1]
pub sortWith : (a -> a -> Int) -> List a -> List a = \order items. fst (sortPrefix order True (length items) items);

// Sorts the first `size` items, and gives the rest too. A merge reverses its runs, so the direction alternates
// from level to level.
sortPrefix : (a -> a -> Int) -> Bool -> Int -> List a -> (List a, List a) = \order ascending size items.
  case items {
    [] => ([], []);
    first :: rest if size == 1 => ([first], rest);
    _ => do {
      let (left, middle) = sortPrefix order (not ascending) (size / 2) items;
      let (right, rest) = sortPrefix order (not ascending) (size - size / 2) middle;
      (mergeOnto order ascending left right [], rest)
    };
  };

mergeOnto : (a -> a -> Int) -> Bool -> List a -> List a -> List a -> List a = \order ascending left right done.
  case left {
    [] => reverseOnto right done;
    x :: xs => case right {
      [] => reverseOnto left done;
      y :: ys =>
        if (order x y > 0) == ascending then mergeOnto order ascending xs right (x :: done)
        else mergeOnto order ascending left ys (y :: done);
    };
  };

/// The items without repeats, each where it first stands. It takes n log n comparisons.
///
///     List.unique [2, 1, 2, 3, 1] // => [2, 1, 3]
pub unique : List a -> List a = \items.
  indexedMap (\index item. (item, index)) items |> sort |> firstOfEach |> sortBy snd |> map fst;

firstOfEach : List (a, Int) -> List (a, Int) = \sorted.
  case sorted {
    [] => [];
    first :: rest => first :: firstOfEach (dropWhile (\(item, _). compare item (fst first) == 0) rest);
  };
