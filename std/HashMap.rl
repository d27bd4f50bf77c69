/// Mutable hash tables, which go through their entries in the order of insertion. `get`, `put` and `remove` take
/// constant time on average. The hash has a secret seed, so that holds for keys that a stranger chooses too.
///
/// A key is any value with no function, reference or seal in it, and two keys are the same if a `Map` takes them to
/// be. A hash map means what a `Ref {l}` to its entries means. It lives at `l`, and on the other tier it is a handle,
/// where each function of this module is one remote call.

/// A hash map that lives at `l`.
pub opaque data HashMap {l} k v = HashMap (Ref {l} (Entries k v));

// `hashes`, `keys` and `values` have a place for each entry, in the order of insertion. A removed entry keeps its place
// until the next `rebuilt`, with the hash -1. `slots` is a table with linear probing, at most half full, whose length
// is a power of two. A slot is -1, or an entry's place with the higher bits of its hash.
data Entries k v = Entries {
  seed : Int,
  removed : Int,
  slots : MutableArray Int,
  hashes : MutableArray Int,
  keys : MutableArray k,
  values : MutableArray v
};

// A step may end inside a function that the caller gives. So the entries are read again after each call of one, and
// `edit` stands right before each change.
holding : {l}. Entries k v -l-> HashMap {l} k v = %ref_new;
entries : {l}. HashMap {l} k v -l-> Entries k v = %ref_get;
edit : {l}. HashMap {l} k v -l-> Entries k v = %ref_edit;
replace : {l}. HashMap {l} k v -l-> Entries k v -l-> Unit = %ref_set;

filled : Int -> a -> MutableArray a = %mutable_new;
count : MutableArray a -> Int = %mutable_length;
load : Int -> MutableArray a -> a = %mutable_at;
save : Int -> a -> MutableArray a -> Unit = %mutable_set;
pushed : a -> MutableArray a -> MutableArray a = %mutable_push;
freeze : MutableArray a -> Array a = %mutable_freeze;
thaw : Array a -> MutableArray a = %mutable_copy;
compare : a -> a -> Int = %compare;
secretSeed : Unit -> Int = %hash_seed;
hashWith : a -> Int -> Int = %hash;

// Thirty bits are a small integer in a browser too.
hashOf : k -> Entries k v -> Int = \key table. Int.bitAnd (hashWith key table.seed) 0x3fffffff;

// The slot that has the key, or else the empty slot that would.
probe : Int -> Int -> k -> Entries k v -> Int = \start hash key table. do {
  let mask = count table.slots - 1;
  let slot = Int.bitAnd start mask;
  let held = load slot table.slots;
  if held < 0 or Int.bitXor held hash <= mask and isSame key (load (Int.bitAnd held mask) table.keys) then slot
  else probe (slot + 1) hash key table
};

// `==` is the quicker, and only a NaN needs more.
isSame : k -> k -> Bool = \one other. one == other or compare one other == 0;

// The place of a slot's entry, or -1.
placeAt : Int -> Entries k v -> Int = \slot table.
  let { held = load slot table.slots } if held < 0 then held else Int.bitAnd held (count table.slots - 1) end;

placeOf : k -> Entries k v -> Int = \key table.
  let { hash = hashOf key table } placeAt (probe hash hash key table) table end;

occupy : Int -> Int -> Int -> MutableArray Int -> Unit = \slot hash place slots.
  save slot (hash - Int.bitAnd hash (count slots - 1) + place) slots;

// # Making a hash map

/// A hash map with no entries.
///
///     HashMap.size (HashMap.empty ()) // => 0
pub empty : {l}. Unit -l-> HashMap {l} k v = \_. holding (noEntries ());

noEntries : Unit -> Entries k v = \_. Entries (secretSeed ()) 0 (filled 8 (-1)) (none ()) (none ()) (none ());

none : Unit -> MutableArray a = \_. thaw (Array.fromList []);

/// A hash map of these entries. Of two with one key, the first gives the place and the last gives the value.
///
///     HashMap.toList (HashMap.fromList [("b", 1), ("a", 2), ("b", 3)]) // => [("b", 3), ("a", 2)]
pub fromList : {l}. List (k, v) -l-> HashMap {l} k v = \pairs. do {
  let map = empty ();
  List.each (\(key, value). put key value map) pairs;
  map
};

/// Another hash map with the same entries.
///
///     do { let old = HashMap.fromList [(1, 1)]; HashMap.clear (HashMap.copy old); HashMap.size old } // => 1
pub copy : {l}. HashMap {l} k v -l-> HashMap {l} k v = \map. holding (rebuilt (snapshot map));

// # One entry

/// The key's value.
///
///     HashMap.get "Ada" (HashMap.fromList [("Ada", 36)]) // => Some 36
pub get : {l}. k -l-> HashMap {l} k v -l-> Option v = \key map. do {
  let table = entries map;
  let place = placeOf key table;
  if place < 0 then None else Some (load place table.values)
};

/// Whether the key has a value.
///
///     HashMap.member "Bo" (HashMap.fromList [("Ada", 36)]) // => False
pub member : {l}. k -l-> HashMap {l} k v -l-> Bool = \key map. placeOf key (entries map) >= 0;

/// Gives the key this value. A key that had one keeps its place in the order.
///
///     do { let ages = HashMap.empty (); HashMap.put "Ada" 36 ages; HashMap.get "Ada" ages } // => Some 36
pub put : {l}. k -l-> v -l-> HashMap {l} k v -l-> Unit = \key value map. do {
  let table = edit map;
  let hash = hashOf key table;
  let place = placeAt (probe hash hash key table) table;
  if place >= 0 then save place value table.values else add hash key value table map
};

// It takes the slot last, so that to run out of memory on the way changes nothing.
add : {l}. Int -l-> k -l-> v -l-> Entries k v -l-> HashMap {l} k v -l-> Unit = \hash key value old map. do {
  let table = if 2 * count old.hashes < count old.slots then old else rebuilt old;
  let place = count table.hashes;
  replace map (table with {
    keys = pushed key table.keys,
    values = pushed value table.values,
    hashes = pushed hash table.hashes
  });
  occupy (firstFree hash table.slots) hash place table.slots
};

/// Removes the key's entry, if it has one.
///
///     do { let ages = HashMap.fromList [("Ada", 36)]; HashMap.remove "Ada" ages; HashMap.size ages } // => 0
pub remove : {l}. k -l-> HashMap {l} k v -l-> Unit = \key map. do {
  let hash = hashOf key (entries map);
  let slot = probe hash hash key (entries map);
  if placeAt slot (entries map) >= 0 then replace map (without slot (edit map))
};

without : Int -> Entries k v -> Entries k v = \slot table. do {
  save (placeAt slot table) (-1) table.hashes;
  closeGap slot (slot + 1) table;
  let shorter = table with { removed = table.removed + 1 };
  if 4 * shorter.removed > 3 * count table.hashes + 32 then rebuilt shorter else shorter
};

// Moves back each later slot that a probe could no longer reach, so that removals leave no trace in the slots.
closeGap : Int -> Int -> Entries k v -> Unit = \gap next table. do {
  let mask = count table.slots - 1;
  let slot = Int.bitAnd next mask;
  let place = placeAt slot table;
  if place < 0 then save gap (-1) table.slots
  else if Int.bitAnd (slot - load place table.hashes) mask < Int.bitAnd (slot - gap) mask then
    closeGap gap (slot + 1) table
  else do {
    save gap (load slot table.slots) table.slots;
    closeGap slot (slot + 1) table
  }
};

/// Puts, changes or removes the key's value, as the function says. `None` stands for no entry.
///
///     do {
///       let counts = HashMap.empty ();
///       List.each (\word. HashMap.update word (\n. Some (Option.withDefault 0 n + 1)) counts) ["a", "b", "a"];
///       HashMap.toList counts
///     }
///     // => [("a", 2), ("b", 1)]
pub update : {l}. k -l-> (Option v -l-> Option v) -l-> HashMap {l} k v -l-> Unit = \key f map. do {
  let place = placeOf key (entries map);
  case f (if place < 0 then None else Some (load place (entries map).values)) {
    Some value => if isStillAt place key (entries map) then save place value (edit map).values else put key value map;
    None => remove key map
  }
};

isStillAt : Int -> k -> Entries k v -> Bool = \place key table.
  place >= 0 and place < count table.hashes and load place table.hashes >= 0 and load place table.keys == key;

// The same entries with no gaps between them, and with slots for at least half as many again.
rebuilt : Entries k v -> Entries k v = \table. do {
  let dense = if table.removed == 0 then table else withoutRemoved table;
  let slots = filled (powerOfTwo 8 (3 * count dense.hashes)) (-1);
  Int.each 0 (count dense.hashes) (\place.
    let { hash = load place dense.hashes } occupy (firstFree hash slots) hash place slots end);
  dense with { slots = slots }
};

powerOfTwo : Int -> Int -> Int = \power least. if power >= least then power else powerOfTwo (2 * power) least;

firstFree : Int -> MutableArray Int -> Int = \start slots.
  let { slot = Int.bitAnd start (count slots - 1) }
    if load slot slots < 0 then slot else firstFree (slot + 1) slots
  end;

withoutRemoved : Entries k v -> Entries k v = \table. table with {
  removed = 0,
  hashes = kept 0 table.hashes table.hashes (none ()),
  keys = kept 0 table.hashes table.keys (none ()),
  values = kept 0 table.hashes table.values (none ())
};

kept : Int -> MutableArray Int -> MutableArray a -> MutableArray a -> MutableArray a = \place hashes column done.
  if place == count hashes then done
  else kept (place + 1) hashes column (if load place hashes < 0 then done else pushed (load place column) done);

// # All entries

/// The number of entries.
///
///     HashMap.size (HashMap.fromList [("a", 1), ("b", 2)]) // => 2
pub size : {l}. HashMap {l} k v -l-> Int = \map. let { table = entries map } count table.hashes - table.removed end;

/// Whether the hash map has no entries.
///
///     HashMap.isEmpty (HashMap.fromList [("a", 1)]) // => False
pub isEmpty : {l}. HashMap {l} k v -l-> Bool = \map. size map == 0;

/// Removes all entries.
///
///     do { let ages = HashMap.fromList [("Ada", 36)]; HashMap.clear ages; HashMap.size ages } // => 0
pub clear : {l}. HashMap {l} k v -l-> Unit = \map. replace map (noEntries ());

/// The entries, from the oldest to the newest.
///
///     HashMap.toList (HashMap.fromList [("b", 1), ("a", 2)]) // => [("b", 1), ("a", 2)]
pub toList : {l}. HashMap {l} k v -l-> List (k, v) = \map. listOf (\key value. (key, value)) (entries map);

/// The keys, from the oldest to the newest.
///
///     HashMap.keys (HashMap.fromList [("b", 1), ("a", 2)]) // => ["b", "a"]
pub keys : {l}. HashMap {l} k v -l-> List k = \map. listOf (\key _. key) (entries map);

/// The values, in the order of their keys' insertion.
///
///     HashMap.values (HashMap.fromList [("b", 1), ("a", 2)]) // => [1, 2]
pub values : {l}. HashMap {l} k v -l-> List v = \map. listOf (\_ value. value) (entries map);

listOf : (k -> v -> a) -> Entries k v -> List a = \f table. listFrom f (count table.hashes - 1) table [];

listFrom : (k -> v -> a) -> Int -> Entries k v -> List a -> List a = \f place table rest.
  if place < 0 then rest
  else if load place table.hashes < 0 then listFrom f (place - 1) table rest
  else listFrom f (place - 1) table (f (load place table.keys) (load place table.values) :: rest);

/// As `Map.foldl`, over the entries as they are when it starts. So the function may change the hash map.
///
///     HashMap.foldl (\sum _ n. sum + n) 0 (HashMap.fromList [("a", 1), ("b", 2)]) // => 3
pub foldl : {l}. (b -l-> k -l-> v -l-> b) -l-> b -l-> HashMap {l} k v -l-> b = \f start map.
  foldFrom f start 0 (snapshot map);

// It has no slots.
snapshot : {l}. HashMap {l} k v -l-> Entries k v = \map. let { table = entries map } table with {
  slots = none (),
  hashes = thaw (freeze table.hashes),
  keys = thaw (freeze table.keys),
  values = thaw (freeze table.values)
} end;

foldFrom : (b -> k -> v -> b) -> b -> Int -> Entries k v -> b = \f state place table.
  if place == count table.hashes then state
  else if load place table.hashes < 0 then foldFrom f state (place + 1) table
  else foldFrom f (f state (load place table.keys) (load place table.values)) (place + 1) table;

/// Calls the function on each key and its value, as `foldl` does.
///
///     HashMap.each (\key _. println key) (HashMap.fromList [("b", 1), ("a", 2)]) // prints: b a
pub each : {l}. (k -l-> v -l-> Unit) -l-> HashMap {l} k v -l-> Unit = \f map.
  foldl (\_ key value. f key value) () map;
