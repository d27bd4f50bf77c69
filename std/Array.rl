/// Immutable arrays, indexed from 0. `length`, `get` and `at` take constant time; whatever gives an array copies.

uncheckedSlice : Int -> Int -> Array a -> Array a = %array_slice;
filled : Int -> a -> MutableArray a = %mutable_new;
save : Int -> a -> MutableArray a -> Unit = %mutable_set;
freeze : MutableArray a -> Array a = %mutable_freeze;

// # Making an array

/// The array of these items.
///
///     Array.length (Array.fromList [1, 2]) // => 2
pub fromList : List a -> Array a = %array_from_list;

/// The function's result for each index below the length.
///
///     Array.initialize 3 (\index. index * index) // => Array.fromList [0, 1, 4]
pub initialize : Int -> (Int -> a) -> Array a = \count f.
  if count <= 0 then fromList []
  else do {
    let made = filled count (f 0);
    Int.each 1 count (\index. save index (f index) made);
    freeze made
  };

/// An array that holds one item this many times.
///
///     Array.repeat 2 0 // => Array.fromList [0, 0]
pub repeat : Int -> a -> Array a = \count item. freeze (filled count item);

// # Reading items

/// The number of items.
///
///     Array.length (Array.fromList [4, 5, 6]) // => 3
pub length : Array a -> Int = %array_length;

/// Whether the array has no items.
///
///     Array.isEmpty (Array.repeat 0 "a") // => True
pub isEmpty : Array a -> Bool = \array. length array == 0;

hasIndex : Int -> Array a -> Bool = \index array. index >= 0 and index < length array;

/// The item at an index, if there is one.
///
///     Array.get 2 (Array.fromList [4, 5]) // => None
pub get : Int -> Array a -> Option a = \index array.
  if hasIndex index array then Some (at index array) else None;

/// The item at an index. It fails if there is none.
///
///     Array.at 1 (Array.fromList [4, 5]) // => 5
///     Array.at 2 (Array.fromList [4, 5]) // fails: index 2 is outside an array of length 2
pub at : Int -> Array a -> a = %array_at;

/// The items, from first to last.
///
///     Array.toList (Array.repeat 2 "a") // => ["a", "a"]
pub toList : Array a -> List a = \array. foldr (\item rest. item :: rest) [] array;

// # Changed copies

/// A copy with another item at the index. An index outside the array changes nothing.
///
///     Array.set 0 9 (Array.fromList [4, 5]) // => Array.fromList [9, 5]
pub set : Int -> a -> Array a -> Array a = \index item array.
  if hasIndex index array then append (push item (slice 0 index array)) (slice (index + 1) (length array) array)
  else array;

/// A copy with one more item at the end.
///
///     Array.push 6 (Array.fromList [4, 5]) // => Array.fromList [4, 5, 6]
pub push : a -> Array a -> Array a = \item array. append array (fromList [item]);

/// The first array followed by the second.
///
///     Array.append (Array.fromList [1]) (Array.fromList [2]) // => Array.fromList [1, 2]
pub append : Array a -> Array a -> Array a = %array_append;

/// From the first index up to, but without, the second. An index outside the array stands for its nearer end.
///
///     Array.slice 1 9 (Array.fromList [4, 5, 6]) // => Array.fromList [5, 6]
pub slice : Int -> Int -> Array a -> Array a = \from to array.
  let { stop = Int.clamp 0 (length array) to } uncheckedSlice (Int.clamp 0 stop from) stop array end;

// # Going through the items

/// As `List.foldl`.
///
///     Array.foldl (\text item. text ++ item) "" (Array.fromList ["a", "b"]) // => "ab"
pub foldl : (b -> a -> b) -> b -> Array a -> b = \f start array. foldUp f start 0 array;

foldUp : (b -> a -> b) -> b -> Int -> Array a -> b = \f state index array.
  if index == length array then state else foldUp f (f state (at index array)) (index + 1) array;

/// As `List.foldr`.
///
///     Array.foldr (\item text. text ++ item) "" (Array.fromList ["a", "b"]) // => "ba"
pub foldr : (a -> b -> b) -> b -> Array a -> b = \f start array. foldDown f start (length array - 1) array;

foldDown : (a -> b -> b) -> b -> Int -> Array a -> b = \f state index array.
  if index < 0 then state else foldDown f (f (at index array) state) (index - 1) array;

/// Calls the function on each item.
///
///     Array.each println (Array.fromList ["a", "b"]) // prints: a b
pub each : (a -> Unit) -> Array a -> Unit = \f array. foldl (\_ item. f item) () array;

/// The function's result for each item.
///
///     Array.map String.length (Array.fromList ["a", "bc"]) // => Array.fromList [1, 2]
pub map : (a -> b) -> Array a -> Array b = \f array. initialize (length array) (\index. f (at index array));

/// As `map`, with each item's index.
///
///     Array.indexedMap (\index n. index * n) (Array.fromList [5, 5]) // => Array.fromList [0, 5]
pub indexedMap : (Int -> a -> b) -> Array a -> Array b = \f array.
  initialize (length array) (\index. f index (at index array));

/// The items that pass the test.
///
///     Array.filter Int.isOdd (Array.fromList [1, 2, 3]) // => Array.fromList [1, 3]
pub filter : (a -> Bool) -> Array a -> Array a = \test array. fromList (List.filter test (toList array));

// # Searching

/// The first item that passes the test.
///
///     Array.find Int.isEven (Array.fromList [1, 2, 4]) // => Some 2
pub find : (a -> Bool) -> Array a -> Option a = \test array. findFrom test 0 array;

findFrom : (a -> Bool) -> Int -> Array a -> Option a = \test index array.
  case get index array { Some item if not (test item) => findFrom test (index + 1) array; found => found };

/// Whether some item passes the test.
///
///     Array.any Int.isEven (Array.fromList [1, 2]) // => True
pub any : (a -> Bool) -> Array a -> Bool = \test array. Option.isSome (find test array);

/// Whether every item passes the test.
///
///     Array.all Int.isEven (Array.fromList [1, 2]) // => False
pub all : (a -> Bool) -> Array a -> Bool = \test array. not (any (\item. not (test item)) array);

// # Ordering

/// The items from last to first.
///
///     Array.reverse (Array.fromList [1, 2]) // => Array.fromList [2, 1]
pub reverse : Array a -> Array a = \array. fromList (foldl (\rest item. item :: rest) [] array);

/// As `List.sort`.
///
///     Array.sort (Array.fromList [2, 3, 1]) // => Array.fromList [1, 2, 3]
pub sort : Array a -> Array a = \array. fromList (List.sort (toList array));

/// As `List.sortBy`.
///
///     Array.sortBy String.length (Array.fromList ["aa", "b"]) // => Array.fromList ["b", "aa"]
pub sortBy : (a -> k) -> Array a -> Array a = \key array. fromList (List.sortBy key (toList array));
