/// Immutable maps, in the order of their keys. Work on one key takes logarithmic time. `==`, `show` and `Json` see
/// the tree, whose shape depends on its history, so give them `Map.toList map`.

/// A weight-balanced search tree. Make and read one with this module's functions.
pub data Map k v = Empty | Branch Int (Map k v) k v (Map k v);

compare : a -> a -> Int = %compare;

/// The map without entries.
pub empty : Map k v = Empty;

/// The map of one entry.
pub singleton : k -> v -> Map k v = \key value. Branch 1 Empty key value Empty;

/// The number of entries, in constant time.
pub size : Map k v -> Int = \map. case map { Empty => 0; Branch count _ _ _ _ => count };

/// Whether the map has no entries.
pub isEmpty : Map k v -> Bool = \map. size map == 0;

/// The key's value.
pub get : k -> Map k v -> Option v = \key map.
  case map {
    Empty => None;
    Branch _ left k v right => case compare key k { 0 => Some v; -1 => get key left; _ => get key right };
  };

/// Whether the key has a value.
pub member : k -> Map k v -> Bool = \key map. Option.isSome (get key map);

/// Gives the key this value, in place of any that it had.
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
pub update : k -> (Option v -> Option v) -> Map k v -> Map k v = \key f map.
  case f (get key map) { Some value => insert key value map; None => remove key map };

/// The entry with the least key.
pub first : Map k v -> Option (k, v) = \map.
  case map { Empty => None; Branch _ Empty key value _ => Some (key, value); Branch _ left _ _ _ => first left };

/// The entry with the greatest key.
pub last : Map k v -> Option (k, v) = \map.
  case map { Empty => None; Branch _ _ key value Empty => Some (key, value); Branch _ _ _ _ right => last right };

/// The map of these entries. Of two with one key, the later stays.
pub fromList : List (k, v) -> Map k v = \entries.
  List.foldl (\map (key, value). insert key value map) Empty entries;

/// The entries, by rising key.
pub toList : Map k v -> List (k, v) = \map. foldr (\key value rest. (key, value) :: rest) [] map;

/// The keys, rising.
pub keys : Map k v -> List k = \map. foldr (\key _ rest. key :: rest) [] map;

/// The values, by rising key.
pub values : Map k v -> List v = \map. foldr (\_ value rest. value :: rest) [] map;

/// Calls `f state key value` on each entry, by rising key.
pub foldl : (b -> k -> v -> b) -> b -> Map k v -> b = \f start map.
  case map { Empty => start; Branch _ left key value right => foldl f (f (foldl f start left) key value) right };

/// Calls `f key value state` on each entry, by falling key.
pub foldr : (k -> v -> b -> b) -> b -> Map k v -> b = \f start map.
  case map { Empty => start; Branch _ left key value right => foldr f (f key value (foldr f start right)) left };

/// Calls the function on each key and value, by rising key.
pub each : (k -> v -> Unit) -> Map k v -> Unit = \f map. foldl (\_ key value. f key value) () map;

/// Replaces each value by the function's result for its key and itself.
pub map : (k -> v -> w) -> Map k v -> Map k w = \f tree.
  case tree {
    Empty => Empty;
    Branch count left key value right => Branch count (map f left) key (f key value) (map f right);
  };

/// The entries that pass the test.
pub filter : (k -> v -> Bool) -> Map k v -> Map k v = \test map.
  foldl (\kept key value. if test key value then insert key value kept else kept) Empty map;

/// The entries of both. Where both have a key, the first map's value stays.
pub union : Map k v -> Map k v -> Map k v = \preferred other.
  foldl (\map key value. insert key value map) other preferred;

/// The entries of the first map whose keys the second has.
pub intersect : Map k v -> Map k w -> Map k v = \map other. filter (\key _. member key other) map;

/// The entries of the first map whose keys the second lacks.
pub diff : Map k v -> Map k w -> Map k v = \map other. filter (\key _. not (member key other)) map;

/// Whether the maps have equal entries.
pub equal : Map k v -> Map k v -> Bool = \one other. toList one == toList other;

/// The items under their keys, each list in the order given.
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
