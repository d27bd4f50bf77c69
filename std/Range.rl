/// Ranges of keys, for `Table.rising`, `Index.count` and their like. Keys are in the order of `compare`: a tuple by its
/// first part and then its second, and a data type by its constructors as they are declared.
///
/// A range is plain data, so a client can make one and send it to the server.

/// The keys from some start up to some end.
pub opaque data Range k = Range Bytes (Option Bytes);

// A range holds the sortable bytes from which it starts, and those before which it ends. No key's bytes start with
// another's, so the keys of a pair that have one first part are those that start with that part's bytes.
sortKey : k -> Bytes = %sort_key;

// The least bytes that sort after all those that start with these.
past : Bytes -> Option Bytes = \prefix. do {
  let size = Bytes.length prefix;
  let? last = Bytes.get (size - 1) prefix;
  let front = Bytes.take (size - 1) prefix;
  if last == 255 then past front else Some (Bytes.append front (Bytes.fromList [last + 1]))
};

// # Making a range

/// Every key.
///
///     Range.contains 7 Range.all // => True
pub all : Range k = Range Bytes.empty None;

/// No key.
///
///     Range.contains 7 Range.none // => False
pub none : Range k = Range Bytes.empty (Some Bytes.empty);

/// This key alone. In an index, it may have many rows.
///
///     List.filter (\n. Range.contains n (Range.only 2)) [1, 2, 3] // => [2]
pub only : k -> Range k = \key. let { bytes = sortKey key } Range bytes (past bytes) end;

/// This key and all greater ones.
///
///     List.filter (\n. Range.contains n (Range.from 2)) [1, 2, 3] // => [2, 3]
pub from : k -> Range k = \key. Range (sortKey key) None;

/// The keys that are greater than this one.
///
///     List.filter (\n. Range.contains n (Range.above 2)) [1, 2, 3] // => [3]
pub above : k -> Range k = \key. case past (sortKey key) { Some start => Range start None; None => none };

/// The keys that are less than this one.
///
///     List.filter (\n. Range.contains n (Range.below 2)) [1, 2, 3] // => [1]
pub below : k -> Range k = \key. Range Bytes.empty (Some (sortKey key));

/// This key and all lesser ones.
///
///     List.filter (\n. Range.contains n (Range.through 2)) [1, 2, 3] // => [1, 2]
pub through : k -> Range k = \key. Range Bytes.empty (past (sortKey key));

/// The keys from the first up to, but without, the second.
///
///     List.filter (\n. Range.contains n (Range.between 1 3)) [0, 1, 2, 3] // => [1, 2]
pub between : k -> k -> Range k = \first limit. Range (sortKey first) (Some (sortKey limit));

/// The keys from the first to the second, with both.
///
///     List.filter (\n. Range.contains n (Range.inclusive 1 3)) [0, 1, 2, 3, 4] // => [1, 2, 3]
pub inclusive : k -> k -> Range k = \first last. Range (sortKey first) (past (sortKey last));

/// The strings that start with this one.
///
///     List.filter (\s. Range.contains s (Range.startingWith "ad")) ["a", "ad", "ada", "ae"] // => ["ad", "ada"]
pub startingWith : String -> Range String = \start. do {
  let ended = sortKey start;
  let bytes = Bytes.take (Bytes.length ended - 1) ended;
  Range bytes (past bytes)
};

// # Combining ranges

/// The pairs that have this first part, and a second part in the range. Nest pairs for keys of more parts.
///
///     List.filter (\key. Range.contains key (Range.under "a" (Range.from 2))) [("a", 1), ("a", 2), ("b", 3)]
///     // => [("a", 2)]
pub under : a -> Range b -> Range (a, b) = \first (Range start limit). do {
  let prefix = sortKey first;
  Range (Bytes.append prefix start) (case limit { Some bytes => Some (Bytes.append prefix bytes); None => past prefix })
};

/// The pairs whose first part is in the range, whatever their second part.
///
///     List.filter (\key. Range.contains key (Range.byFirst (Range.above "a"))) [("a", 9), ("b", 1)] // => [("b", 1)]
pub byFirst : Range a -> Range (a, b) = \(Range start limit). Range start limit;

/// The keys that are in both ranges.
///
///     List.filter (\n. Range.contains n (Range.intersect (Range.above 1) (Range.through 3))) [1, 2, 3, 4] // => [2, 3]
pub intersect : Range k -> Range k -> Range k = \(Range start limit) (Range otherStart otherLimit). do {
  let earlier = case (limit, otherLimit) {
    (Some one, Some other) => Some (if one < other then one else other);
    (None, either) | (either, None) => either;
  };
  Range (if start > otherStart then start else otherStart) earlier
};

// # Asking

/// Whether the key is in the range.
///
///     Range.contains "b" (Range.between "a" "c") // => True
pub contains : k -> Range k -> Bool = \key (Range start limit). do {
  let bytes = sortKey key;
  start <= bytes and (case limit { Some end' => bytes < end'; None => True })
};
