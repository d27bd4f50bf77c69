/// Immutable arrays, indexed from 0. `length`, `get` and `at` take constant time; whatever gives an array copies.

uncheckedAt : Int -> Array a -> a = %array_at;
uncheckedSlice : Int -> Int -> Array a -> Array a = %array_slice;

/// The array of these items.
pub fromList : List a -> Array a = %array_from_list;

/// The items, from first to last.
pub toList : Array a -> List a = \array. foldr (\item rest. item :: rest) [] array;

/// `initialize 3 f` holds `f 0`, `f 1` and `f 2`.
pub initialize : Int -> (Int -> a) -> Array a = \count f. fromList (initializeFrom f 0 count);

initializeFrom : (Int -> a) -> Int -> Int -> List a = \f index count.
  if index >= count then [] else f index :: initializeFrom f (index + 1) count;

/// An array that holds one item this many times.
pub repeat : Int -> a -> Array a = \count item. fromList (List.repeat count item);

/// The number of items.
pub length : Array a -> Int = %array_length;

/// Whether the array has no items.
pub isEmpty : Array a -> Bool = \array. length array == 0;

hasIndex : Int -> Array a -> Bool = \index array. index >= 0 and index < length array;

/// The item at an index, if there is one.
pub get : Int -> Array a -> Option a = \index array.
  if hasIndex index array then Some (uncheckedAt index array) else None;

/// The item at an index. It fails if there is none.
pub at : Int -> Array a -> a = \index array.
  if hasIndex index array then uncheckedAt index array else fail (outside index (length array));

outside : Int -> Int -> String = \index size.
  "index " ++ intToString index ++ " is outside an array of length " ++ intToString size;

/// A copy with another item at the index. An index outside the array changes nothing.
pub set : Int -> a -> Array a -> Array a = \index item array.
  if hasIndex index array then append (push item (slice 0 index array)) (slice (index + 1) (length array) array)
  else array;

/// A copy with one more item at the end.
pub push : a -> Array a -> Array a = \item array. append array (fromList [item]);

/// The first array followed by the second.
pub append : Array a -> Array a -> Array a = %array_append;

/// From the first index up to, but without, the second. An index outside the array stands for its nearer end.
pub slice : Int -> Int -> Array a -> Array a = \from to array.
  let { stop = Int.clamp 0 (length array) to } uncheckedSlice (Int.clamp 0 stop from) stop array end;

/// As `List.foldl`.
pub foldl : (b -> a -> b) -> b -> Array a -> b = \f start array. foldUp f start 0 array;

foldUp : (b -> a -> b) -> b -> Int -> Array a -> b = \f state index array.
  if index == length array then state else foldUp f (f state (uncheckedAt index array)) (index + 1) array;

/// As `List.foldr`.
pub foldr : (a -> b -> b) -> b -> Array a -> b = \f start array. foldDown f start (length array - 1) array;

foldDown : (a -> b -> b) -> b -> Int -> Array a -> b = \f state index array.
  if index < 0 then state else foldDown f (f (uncheckedAt index array) state) (index - 1) array;

/// Calls the function on each item.
pub each : (a -> Unit) -> Array a -> Unit = \f array. foldl (\_ item. f item) () array;

/// The function's result for each item.
pub map : (a -> b) -> Array a -> Array b = \f array. initialize (length array) (\index. f (uncheckedAt index array));

/// As `map`, with each item's index.
pub indexedMap : (Int -> a -> b) -> Array a -> Array b = \f array.
  initialize (length array) (\index. f index (uncheckedAt index array));

/// The items that pass the test.
pub filter : (a -> Bool) -> Array a -> Array a = \test array. fromList (List.filter test (toList array));

/// The first item that passes the test.
pub find : (a -> Bool) -> Array a -> Option a = \test array. findFrom test 0 array;

findFrom : (a -> Bool) -> Int -> Array a -> Option a = \test index array.
  case get index array { Some item if not (test item) => findFrom test (index + 1) array; found => found };

/// Whether some item passes the test.
pub any : (a -> Bool) -> Array a -> Bool = \test array. Option.isSome (find test array);

/// Whether every item passes the test.
pub all : (a -> Bool) -> Array a -> Bool = \test array. not (any (\item. not (test item)) array);

/// The items from last to first.
pub reverse : Array a -> Array a = \array. fromList (foldl (\rest item. item :: rest) [] array);

/// As `List.sort`.
pub sort : Array a -> Array a = \array. fromList (List.sort (toList array));

/// As `List.sortBy`.
pub sortBy : (a -> k) -> Array a -> Array a = \key array. fromList (List.sortBy key (toList array));
