/// Immutable maps, in the order of their keys. Work on one key takes logarithmic time. `==`, `<`, `show` and `Json`
/// see a map's entries and not its tree. The JSON of a `Map String a` is an object.

/// A weight-balanced search tree. Make and read one with this module's functions.
pub data Map k v = Empty | Branch Int (Map k v) k v (Map k v);

compare : a -> a -> Int = %compare;

// # Making a map

/// The map without entries.
///
///     Map.insert "a" 1 Map.empty // => Map.fromList [("a", 1)]
pub empty : Map k v = Empty;

/// The map of one entry.
///
///     Map.singleton "a" 1 // => Map.fromList [("a", 1)]
pub singleton : k -> v -> Map k v = \key value. Branch 1 Empty key value Empty;

/// The map of these entries. Of two with one key, the later stays.
///
///     Map.fromList [("b", 1), ("a", 2), ("b", 3)] // => Map.fromList [("a", 2), ("b", 3)]
pub fromList : List (k, v) -> Map k v = \entries.
  List.foldl (\map (key, value). insert key value map) Empty entries;

// # Reading a map

/// The number of entries, in constant time.
///
///     Map.size (Map.fromList [("a", 1), ("b", 2)]) // => 2
pub size : Map k v -> Int = \map. case map { Empty => 0; Branch count _ _ _ _ => count };

/// Whether the map has no entries.
///
///     Map.isEmpty (Map.singleton "a" 1) // => False
pub isEmpty : Map k v -> Bool = \map. size map == 0;

/// The key's value.
///
///     Map.get "b" (Map.fromList [("a", 1), ("b", 2)]) // => Some 2
pub get : k -> Map k v -> Option v = \key map.
  case map {
    Empty => None;
    Branch _ left k v right => case compare key k { 0 => Some v; -1 => get key left; _ => get key right };
  };

/// Whether the key has a value.
///
///     Map.member "b" (Map.singleton "a" 1) // => False
pub member : k -> Map k v -> Bool = \key map. Option.isSome (get key map);

// # Changed copies

/// Gives the key this value, in place of any that it had.
///
///     Map.insert "a" 2 (Map.singleton "a" 1) // => Map.fromList [("a", 2)]
pub insert : k -> v -> Map k v -> Map k v = \key value map.
  case map {
    Empty => singleton key value;
    Branch count left k v right => case compare key k {
      0 => Branch count left key value right;
      -1 => balance (insert key value left) k v right;
      _ => balance left k v (insert key value right);
    };
  };

/// The map without the key.
///
///     Map.remove "a" (Map.fromList [("a", 1), ("b", 2)]) // => Map.fromList [("b", 2)]
pub remove : k -> Map k v -> Map k v = \key map.
  case map {
    Empty => Empty;
    Branch _ left k v right => case compare key k {
      0 => case first right { None => left; Some (next, value) => balance left next value (removeFirst right) };
      -1 => balance (remove key left) k v right;
      _ => balance left k v (remove key right);
    };
  };

removeFirst : Map k v -> Map k v = \map.
  case map {
    Empty => Empty;
    Branch _ Empty _ _ right => right;
    Branch _ left key value right => balance (removeFirst left) key value right;
  };

/// Inserts, changes or removes the key's value, as the function says. `None` stands for no entry.
///
///     Map.update "a" (\old. Some (Option.withDefault 0 old + 1)) Map.empty // => Map.fromList [("a", 1)]
pub update : k -> (Option v -> Option v) -> Map k v -> Map k v = \key f map.
  case f (get key map) { Some value => insert key value map; None => remove key map };

// # Entries in order

/// The entry with the least key.
///
///     Map.first (Map.fromList [("b", 2), ("a", 1)]) // => Some ("a", 1)
pub first : Map k v -> Option (k, v) = \map.
  case map { Empty => None; Branch _ Empty key value _ => Some (key, value); Branch _ left _ _ _ => first left };

/// The entry with the greatest key.
///
///     Map.last (Map.fromList [("b", 2), ("a", 1)]) // => Some ("b", 2)
pub last : Map k v -> Option (k, v) = \map.
  case map { Empty => None; Branch _ _ key value Empty => Some (key, value); Branch _ _ _ _ right => last right };

/// The entries, by rising key.
///
///     Map.toList (Map.fromList [("b", 2), ("a", 1)]) // => [("a", 1), ("b", 2)]
pub toList : Map k v -> List (k, v) = \map. foldr (\key value rest. (key, value) :: rest) [] map;

/// The keys, rising.
///
///     Map.keys (Map.fromList [("b", 2), ("a", 1)]) // => ["a", "b"]
pub keys : Map k v -> List k = \map. foldr (\key _ rest. key :: rest) [] map;

/// The values, by rising key.
///
///     Map.values (Map.fromList [("b", 2), ("a", 1)]) // => [1, 2]
pub values : Map k v -> List v = \map. foldr (\_ value rest. value :: rest) [] map;

// # Going through the entries

/// Calls `f state key value` on each entry, by rising key.
///
///     Map.foldl (\sum _ value. sum + value) 0 (Map.fromList [("a", 1), ("b", 2)]) // => 3
pub foldl : (b -> k -> v -> b) -> b -> Map k v -> b = \f start map.
  case map { Empty => start; Branch _ left key value right => foldl f (f (foldl f start left) key value) right };

/// Calls `f key value state` on each entry, by falling key.
///
///     Map.foldr (\key _ text. text ++ key) "" (Map.fromList [("a", 1), ("b", 2)]) // => "ba"
pub foldr : (k -> v -> b -> b) -> b -> Map k v -> b = \f start map.
  case map { Empty => start; Branch _ left key value right => foldr f (f key value (foldr f start right)) left };

/// Calls the function on each key and value, by rising key.
///
///     Map.each (\key value. println (key ++ value)) (Map.fromList [("b", "2"), ("a", "1")]) // prints: a1 b2
pub each : (k -> v -> Unit) -> Map k v -> Unit = \f map. foldl (\_ key value. f key value) () map;

/// Replaces each value by the function's result for its key and itself.
///
///     Map.map (\_ value. value * 10) (Map.singleton "a" 1) // => Map.fromList [("a", 10)]
pub map : (k -> v -> w) -> Map k v -> Map k w = \f tree.
  case tree {
    Empty => Empty;
    Branch count left key value right => Branch count (map f left) key (f key value) (map f right);
  };

/// The entries that pass the test.
///
///     Map.filter (\_ value. value > 1) (Map.fromList [("a", 1), ("b", 2)]) // => Map.fromList [("b", 2)]
pub filter : (k -> v -> Bool) -> Map k v -> Map k v = \test map.
  foldl (\kept key value. if test key value then insert key value kept else kept) Empty map;

// # Two maps

/// The entries of both. Where both have a key, the first map's value stays.
///
///     Map.union (Map.singleton "a" 1) (Map.fromList [("a", 0), ("b", 0)]) // => Map.fromList [("a", 1), ("b", 0)]
pub union : Map k v -> Map k v -> Map k v = \preferred other.
  foldl (\map key value. insert key value map) other preferred;

/// The entries of the first map whose keys the second has.
///
///     Map.intersect (Map.fromList [("a", 1), ("b", 2)]) (Map.singleton "a" ()) // => Map.fromList [("a", 1)]
pub intersect : Map k v -> Map k w -> Map k v = \map other. filter (\key _. member key other) map;

/// The entries of the first map whose keys the second lacks.
///
///     Map.diff (Map.fromList [("a", 1), ("b", 2)]) (Map.singleton "a" ()) // => Map.fromList [("b", 2)]
pub diff : Map k v -> Map k w -> Map k v = \map other. filter (\key _. not (member key other)) map;

/// Whether the maps have equal entries, as with `==`.
///
///     Map.equal (Map.fromList [(1, 0), (2, 0)]) (Map.fromList [(2, 0), (1, 0)]) // => True
pub equal : Map k v -> Map k v -> Bool = \one other. toList one == toList other;

// # Grouping

/// The items under their keys, each list in the order given.
///
///     Map.groupBy String.length ["a", "bb", "c"] // => Map.fromList [(1, ["a", "c"]), (2, ["bb"])]
pub groupBy : (a -> k) -> List a -> Map k (List a) = \key items.
  List.foldl (\groups item. update (key item) (\old. Some (item :: Option.withDefault [] old)) groups) Empty items
    |> map (\_ group. List.reverse group);

branch : Map k v -> k -> v -> Map k v -> Map k v = \left key value right.
  Branch (size left + size right + 1) left key value right;

// A tree's weight is its size plus one. Neither side may weigh over three times the other; after one insertion
// or removal, one rotation restores that, and it is double if the inner grandchild weighs twice the outer.
balance : Map k v -> k -> v -> Map k v -> Map k v = \left key value right.
  if size right + 1 > 3 * (size left + 1) then rotateLeft left key value right
  else if size left + 1 > 3 * (size right + 1) then rotateRight left key value right
  else branch left key value right;

rotateLeft : Map k v -> k -> v -> Map k v -> Map k v = \left key value right.
  case right {
    Branch _ (Branch count a innerKey innerValue b) k v outer if count + 1 >= 2 * (size outer + 1) =>
      branch (branch left key value a) innerKey innerValue (branch b k v outer);
    Branch _ inner k v outer => branch (branch left key value inner) k v outer;
    Empty => branch left key value right;
  };

rotateRight : Map k v -> k -> v -> Map k v -> Map k v = \left key value right.
  case left {
    Branch _ outer k v (Branch count a innerKey innerValue b) if count + 1 >= 2 * (size outer + 1) =>
      branch (branch outer k v a) innerKey innerValue (branch b key value right);
    Branch _ outer k v inner => branch outer k v (branch inner key value right);
    Empty => branch left key value right;
  };
