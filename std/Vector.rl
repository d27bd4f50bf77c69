/// Mutable arrays that can grow, indexed from 0. `length`, `at`, `set`, `push` and `pop` take constant time, and `Int`
/// and `Float` items are unboxed.
///
/// A vector means what a `Ref {l}` to its items means. It lives at `l`, and on the other tier it is a handle, where
/// each function of this module is one remote call. Two vectors are `==` if they are the same vector.

/// A vector that lives at `l`.
pub opaque data Vector {l} a = Vector (Ref {l} (MutableArray a));

// A step may end inside a function that the caller gives. So the items are read again after each call of one, and
// `edit` stands right before each change.
holding : {l}. MutableArray a -l-> Vector {l} a = %ref_new;
items : {l}. Vector {l} a -l-> MutableArray a = %ref_get;
edit : {l}. Vector {l} a -l-> MutableArray a = %ref_edit;
replace : {l}. Vector {l} a -l-> MutableArray a -l-> Unit = %ref_set;

filled : Int -> a -> MutableArray a = %mutable_new;
count : MutableArray a -> Int = %mutable_length;
load : Int -> MutableArray a -> a = %mutable_at;
save : Int -> a -> MutableArray a -> Unit = %mutable_set;
pushed : a -> MutableArray a -> MutableArray a = %mutable_push;
takeLast : MutableArray a -> a = %mutable_pop;
freeze : MutableArray a -> Array a = %mutable_freeze;
thaw : Array a -> MutableArray a = %mutable_copy;
compare : a -> a -> Int = %compare;

// # Making a vector

/// A vector of this length that holds one item throughout. The length must be from 0 to 2,147,483,647.
///
///     Vector.toList (Vector.new 3 0) // => [0, 0, 0]
///     Vector.new (-1) 0 // fails: a vector cannot have the length -1
pub new : {l}. Int -l-> a -l-> Vector {l} a = \size item. holding (filled (checked size) item);

checked : Int -> Int = \size.
  if size < 0 or size > 0x7fffffff then fail ("a vector cannot have the length " ++ intToString size) else size;

/// A vector with no items.
///
///     Vector.length (Vector.empty ()) // => 0
pub empty : {l}. Unit -l-> Vector {l} a = \_. fromList [];

/// The function's result for each index below the length. Unlike `new`, it gives each row of a grid its own vector.
///
///     Vector.toList (Vector.initialize 3 (\index. index * index)) // => [0, 1, 4]
pub initialize : {l}. Int -l-> (Int -l-> a) -l-> Vector {l} a = \size f.
  if checked size == 0 then empty ()
  else do {
    let made = filled size (f 0);
    Int.each 1 size (\index. save index (f index) made);
    holding made
  };

/// A vector of these items.
///
///     Vector.at 1 (Vector.fromList ["a", "b"]) // => "b"
pub fromList : {l}. List a -l-> Vector {l} a = \list. fromArray (Array.fromList list);

/// A vector of the array's items.
///
///     Vector.toList (Vector.fromArray (Array.repeat 2 "a")) // => ["a", "a"]
pub fromArray : {l}. Array a -l-> Vector {l} a = \array. holding (thaw array);

/// Another vector with the same items.
///
///     do { let old = Vector.new 1 0; let new = Vector.copy old; Vector.set 0 9 new; Vector.toList old } // => [0]
pub copy : {l}. Vector {l} a -l-> Vector {l} a = \vector. holding (snapshot vector);

snapshot : {l}. Vector {l} a -l-> MutableArray a = \vector. thaw (freeze (items vector));

// # Reading items

/// The number of items.
///
///     Vector.length (Vector.new 3 0.0) // => 3
pub length : {l}. Vector {l} a -l-> Int = \vector. count (items vector);

/// Whether the vector has no items.
///
///     Vector.isEmpty (Vector.new 0 "a") // => True
pub isEmpty : {l}. Vector {l} a -l-> Bool = \vector. length vector == 0;

/// The item at an index. It fails if there is none.
///
///     Vector.at 1 (Vector.fromList [4, 5]) // => 5
///     Vector.at 2 (Vector.fromList [4, 5]) // fails: index 2 is outside a vector of length 2
pub at : {l}. Int -l-> Vector {l} a -l-> a = \index vector. load index (items vector);

/// The item at an index, if there is one.
///
///     Vector.get 2 (Vector.fromList [4, 5]) // => None
pub get : {l}. Int -l-> Vector {l} a -l-> Option a = \index vector.
  if index >= 0 and index < length vector then Some (at index vector) else None;

/// The last item, if there is one.
///
///     Vector.last (Vector.fromList [4, 5]) // => Some 5
pub last : {l}. Vector {l} a -l-> Option a = \vector. get (length vector - 1) vector;

/// The items, from first to last.
///
///     Vector.toList (Vector.new 2 "a") // => ["a", "a"]
pub toList : {l}. Vector {l} a -l-> List a = \vector. listBelow (length vector) (items vector) [];

listBelow : Int -> MutableArray a -> List a -> List a = \index all rest.
  if index == 0 then rest else listBelow (index - 1) all (load (index - 1) all :: rest);

/// The items as they are now, which later changes of the vector leave alone.
///
///     Vector.toArray (Vector.new 2 "a") // => Array.fromList ["a", "a"]
pub toArray : {l}. Vector {l} a -l-> Array a = \vector. freeze (snapshot vector);

// # Changing items

/// Puts an item at an index. It fails if the index is outside the vector.
///
///     do { let v = Vector.new 2 0; Vector.set 1 9 v; Vector.toList v } // => [0, 9]
///     Vector.set 2 9 (Vector.new 2 0) // fails: index 2 is outside a vector of length 2
pub set : {l}. Int -l-> a -l-> Vector {l} a -l-> Unit = \index item vector. save index item (edit vector);

/// Puts the function's result in place of the item at an index. It fails if there is none.
///
///     do { let v = Vector.new 2 5; Vector.update 0 (\n. n + 1) v; Vector.toList v } // => [6, 5]
pub update : {l}. Int -l-> (a -l-> a) -l-> Vector {l} a -l-> Unit = \index f vector.
  set index (f (at index vector)) vector;

/// Exchanges the items at two indices. It fails if one is outside the vector.
///
///     do { let v = Vector.fromList [1, 2, 3]; Vector.swap 0 2 v; Vector.toList v } // => [3, 2, 1]
pub swap : {l}. Int -l-> Int -l-> Vector {l} a -l-> Unit = \first second vector. do {
  let all = edit vector;
  let (one, other) = (load first all, load second all);
  save first other all;
  save second one all
};

/// Puts one item at every index.
///
///     do { let v = Vector.fromList [1, 2]; Vector.fill 0 v; Vector.toList v } // => [0, 0]
pub fill : {l}. a -l-> Vector {l} a -l-> Unit = \item vector.
  let { all = edit vector } Int.each 0 (count all) (\index. save index item all) end;

// # Growing and shrinking

/// Adds an item at the end.
///
///     do { let v = Vector.empty (); Vector.push "a" v; Vector.push "b" v; Vector.toList v } // => ["a", "b"]
pub push : {l}. a -l-> Vector {l} a -l-> Unit = \item vector. replace vector (pushed item (edit vector));

/// Removes the last item and gives it, if there is one.
///
///     do { let v = Vector.new 1 "a"; (Vector.pop v, Vector.pop v) } // => (Some "a", None)
pub pop : {l}. Vector {l} a -l-> Option a = \vector. if isEmpty vector then None else Some (takeLast (edit vector));

/// Removes all items.
///
///     do { let v = Vector.new 3 0; Vector.clear v; Vector.length v } // => 0
pub clear : {l}. Vector {l} a -l-> Unit = \vector. replace vector (thaw (Array.fromList []));

// # Going through the items

/// As `List.foldl`. Each item is read when its turn comes, so it sees what the function has set or pushed.
///
///     Vector.foldl (\sum n. sum + n) 0 (Vector.fromList [1, 2, 3]) // => 6
pub foldl : {l}. (b -l-> a -l-> b) -l-> b -l-> Vector {l} a -l-> b = \f start vector. foldFrom f start 0 vector;

foldFrom : {l}. (b -l-> a -l-> b) -l-> b -l-> Int -l-> Vector {l} a -l-> b = \f state index vector.
  if index < length vector then foldFrom f (f state (at index vector)) (index + 1) vector else state;

/// Calls the function on each item, as `foldl` does.
///
///     Vector.each println (Vector.fromList ["a", "b"]) // prints: a b
pub each : {l}. (a -l-> Unit) -l-> Vector {l} a -l-> Unit = \f vector. foldl (\_ item. f item) () vector;

/// Another vector, of the function's result for each item that this one has now.
///
///     Vector.toList (Vector.map String.length (Vector.fromList ["a", "bc"])) // => [1, 2]
pub map : {l}. (a -l-> b) -l-> Vector {l} a -l-> Vector {l} b = \f vector.
  let { all = snapshot vector } initialize (count all) (\index. f (load index all)) end;

/// The first item that passes the test.
///
///     Vector.find Int.isEven (Vector.fromList [1, 2, 4]) // => Some 2
pub find : {l}. (a -l-> Bool) -l-> Vector {l} a -l-> Option a = \test vector. findFrom test 0 vector;

findFrom : {l}. (a -l-> Bool) -l-> Int -l-> Vector {l} a -l-> Option a = \test index vector.
  case get index vector { Some item if not (test item) => findFrom test (index + 1) vector; found => found };

/// Whether some item passes the test.
///
///     Vector.any Int.isEven (Vector.fromList [1, 2]) // => True
pub any : {l}. (a -l-> Bool) -l-> Vector {l} a -l-> Bool = \test vector. Option.isSome (find test vector);

/// Whether every item passes the test.
///
///     Vector.all Int.isEven (Vector.fromList [1, 2]) // => False
pub all : {l}. (a -l-> Bool) -l-> Vector {l} a -l-> Bool = \test vector. not (any (\item. not (test item)) vector);

// # Ordering

/// Turns the vector around, in place.
///
///     do { let v = Vector.fromList [1, 2, 3]; Vector.reverse v; Vector.toList v } // => [3, 2, 1]
pub reverse : {l}. Vector {l} a -l-> Unit = \vector.
  let { size = length vector } Int.each 0 (size / 2) (\index. swap index (size - 1 - index) vector) end;

/// Sorts the vector in place, in the order of `List.sort`.
///
///     do { let v = Vector.fromList [2, 3, 1]; Vector.sort v; Vector.toList v } // => [1, 2, 3]
pub sort : {l}. Vector {l} a -l-> Unit = \vector. sortWith compare vector;

/// Sorts the vector in place by each item's key. Items with equal keys keep their order.
///
///     do { let v = Vector.fromList ["aa", "b"]; Vector.sortBy String.length v; Vector.toList v } // => ["b", "aa"]
pub sortBy : {l}. (a -l-> k) -l-> Vector {l} a -l-> Unit = \key vector.
  sortWith (\first second. compare (key first) (key second)) vector;

/// Sorts the vector in place, with a function as for `List.sortWith`. If that function fails, the vector is unchanged.
///
///     do { let v = Vector.fromList [2, 3, 1]; Vector.sortWith (\a b. b - a) v; Vector.toList v } // => [3, 2, 1]
pub sortWith : {l}. (a -l-> a -l-> Int) -l-> Vector {l} a -l-> Unit = \order vector. do {
  let sorted = snapshot vector;
  sortInto order 0 (count sorted) (snapshot vector) sorted;
  replace vector sorted
};

// A merge sort. Both arrays start with the same items in the range, and swap their roles from level to level.
sortInto : (a -> a -> Int) -> Int -> Int -> MutableArray a -> MutableArray a -> Unit = \order from below spare target.
  if below - from <= 8 then Int.each (from + 1) below (\index. insert order from index (load index target) target)
  else do {
    let middle = Int.shiftRight 1 (from + below);
    sortInto order from middle target spare;
    sortInto order middle below target spare;
    merge order from middle middle below spare from target
  };

insert : (a -> a -> Int) -> Int -> Int -> a -> MutableArray a -> Unit = \order from hole item target.
  if hole > from and order (load (hole - 1) target) item > 0 then do {
    save hole (load (hole - 1) target) target;
    insert order from (hole - 1) item target
  }
  else save hole item target;

merge : (a -> a -> Int) -> Int -> Int -> Int -> Int -> MutableArray a -> Int -> MutableArray a -> Unit =
  \order left middle right below source next target.
    if left == middle then move right below source next target
    else if right == below then move left middle source next target
    else do {
      let (one, other) = (load left source, load right source);
      if order one other > 0 then do {
        save next other target;
        merge order left middle (right + 1) below source (next + 1) target
      }
      else do {
        save next one target;
        merge order (left + 1) middle right below source (next + 1) target
      }
    };

move : Int -> Int -> MutableArray a -> Int -> MutableArray a -> Unit = \from below source next target.
  Int.each from below (\index. save (next + index - from) (load index source) target);
