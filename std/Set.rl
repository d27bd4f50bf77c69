/// Immutable sets, in the order of their items. Work on one item takes logarithmic time. Two sets with the same
/// items are `==`, and the JSON of one is an array.

/// A set of items of any type that `<` can order.
pub opaque data Set a = Set (Map a Unit);

// # Making a set

/// The set without items.
///
///     Set.insert 1 Set.empty // => Set.fromList [1]
pub empty : Set a = Set Map.empty;

/// The set of one item.
///
///     Set.singleton "a" // => Set.fromList ["a"]
pub singleton : a -> Set a = \item. Set (Map.singleton item ());

/// The set of these items.
///
///     Set.fromList [2, 1, 2] // => Set.fromList [1, 2]
pub fromList : List a -> Set a = \items. List.foldl (\set item. insert item set) empty items;

// # Reading a set

/// The number of items, in constant time.
///
///     Set.size (Set.fromList [2, 1, 2]) // => 2
pub size : Set a -> Int = \(Set items). Map.size items;

/// Whether the set has no items.
///
///     Set.isEmpty (Set.singleton 1) // => False
pub isEmpty : Set a -> Bool = \(Set items). Map.isEmpty items;

/// Whether the set has the item.
///
///     Set.member 2 (Set.fromList [1, 2]) // => True
pub member : a -> Set a -> Bool = \item (Set items). Map.member item items;

// # Changed copies

/// The set with the item.
///
///     Set.insert 1 (Set.singleton 2) // => Set.fromList [1, 2]
pub insert : a -> Set a -> Set a = \item (Set items). Set (Map.insert item () items);

/// The set without the item.
///
///     Set.remove 1 (Set.fromList [1, 2]) // => Set.fromList [2]
pub remove : a -> Set a -> Set a = \item (Set items). Set (Map.remove item items);

// # Items in order

/// The least item.
///
///     Set.first (Set.fromList [2, 1]) // => Some 1
pub first : Set a -> Option a = \(Set items). Option.map fst (Map.first items);

/// The greatest item.
///
///     Set.last (Set.fromList [2, 1]) // => Some 2
pub last : Set a -> Option a = \(Set items). Option.map fst (Map.last items);

/// The items, rising.
///
///     Set.toList (Set.fromList [2, 1]) // => [1, 2]
pub toList : Set a -> List a = \(Set items). Map.keys items;

// # Going through the items

/// Calls `f state item` on each item, rising.
///
///     Set.foldl (\text item. text ++ item) "" (Set.fromList ["b", "a"]) // => "ab"
pub foldl : (b -> a -> b) -> b -> Set a -> b = \f start (Set items).
  Map.foldl (\state item _. f state item) start items;

/// Calls `f item state` on each item, falling.
///
///     Set.foldr (\item text. text ++ item) "" (Set.fromList ["b", "a"]) // => "ba"
pub foldr : (a -> b -> b) -> b -> Set a -> b = \f start (Set items).
  Map.foldr (\item _ state. f item state) start items;

/// Calls the function on each item, rising.
///
///     Set.each println (Set.fromList ["b", "a"]) // prints: a b
pub each : (a -> Unit) -> Set a -> Unit = \f set. foldl (\_ item. f item) () set;

/// The set of the function's results.
///
///     Set.map Int.abs (Set.fromList [-1, 1, 2]) // => Set.fromList [1, 2]
pub map : (a -> b) -> Set a -> Set b = \f set.
  foldl (\results item. insert (f item) results) empty set;

/// The items that pass the test.
///
///     Set.filter Int.isOdd (Set.fromList [1, 2, 3]) // => Set.fromList [1, 3]
pub filter : (a -> Bool) -> Set a -> Set a = \test (Set items).
  Set (Map.filter (\item _. test item) items);

/// Whether some item passes the test.
///
///     Set.any Int.isEven (Set.fromList [1, 2]) // => True
pub any : (a -> Bool) -> Set a -> Bool = \test set.
  foldl (\found item. found or test item) False set;

/// Whether every item passes the test.
///
///     Set.all Int.isEven (Set.fromList [1, 2]) // => False
pub all : (a -> Bool) -> Set a -> Bool = \test set.
  foldl (\holds item. holds and test item) True set;

// # Two sets

/// The items of either.
///
///     Set.union (Set.fromList [1, 2]) (Set.fromList [2, 3]) // => Set.fromList [1, 2, 3]
pub union : Set a -> Set a -> Set a = \(Set one) (Set other).
  Set (if Map.size one <= Map.size other then Map.union one other else Map.union other one);

/// The items of both.
///
///     Set.intersect (Set.fromList [1, 2]) (Set.fromList [2, 3]) // => Set.fromList [2]
pub intersect : Set a -> Set a -> Set a = \(Set one) (Set other).
  Set
    (if Map.size one <= Map.size other then Map.intersect one other else Map.intersect other one);

/// The items of the first set that the second lacks.
///
///     Set.diff (Set.fromList [1, 2]) (Set.fromList [2, 3]) // => Set.fromList [1]
pub diff : Set a -> Set a -> Set a = \(Set one) (Set other). Set (Map.diff one other);

/// Whether the second set has every item of the first.
///
///     Set.isSubset (Set.singleton 2) (Set.fromList [2, 3]) // => True
pub isSubset : Set a -> Set a -> Bool = \part whole. all (\item. member item whole) part;

/// Whether the sets have the same items, as with `==`.
///
///     Set.equal (Set.fromList [1, 2]) (Set.fromList [2, 1]) // => True
pub equal : Set a -> Set a -> Bool = \one other. one == other;
