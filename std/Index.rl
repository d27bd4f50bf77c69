/// Finds the rows of a table by something other than their keys. An index is a `store`, defined by a table and a
/// function that gives each row its keys: none, one or many. It changes in the transaction that changes the row.
///
/// The function must depend on its arguments alone, so it may not reach a host function, a store, a `server` or
/// computed binding, or the client. These are host functions of the server.

/// The rows of a `Table k v`, by keys of type `i` and then by their own.
pub opaque data Index i k v =
  Index (Table k v)
  | Plain (Table k v) (k -server-> v -server-> List i)
  | Unique (Table k v) (k -server-> v -server-> List i)
  | Counted (Table k v) (k -server-> v -server-> List i);

// The name of the store stands for the first constructor, whose table is the index's own: it reads as the rows do, in
// the order of the index. The others are definitions, which the runtime knows as `IndexKind`.
entries : server: Index i k v -> Table k v = \index.
  case index { Index table => table; _ => fail "an index can be used only through the name of its store" };

next : server: Bool -> Int -> Range i -> Table k v -> Option ((k, v), Range i) = %table_next;
nextCount : server: Range i -> Table k v -> Option ((i, Int), Range i) = %index_next_count;
countEntries : server: Range i -> Table k v -> Int = %table_count;

// `rest` is the cursor that a client may hold. It has a name so that its identity outlasts edits of this file.
rows : server: Bool -> Range i -> Table k v -> Stream {server} (k, v) = \isFalling range table.
  case next isFalling 32 range table {
    Some (row, left) => let { rest = \server: _. rows isFalling left table } Next row rest end;
    None => End;
  };

tallies : server: Range i -> Table k v -> Stream {server} (i, Int) = \range table.
  case nextCount range table {
    Some (tally, left) => let { rest = \server: _. tallies left table } Next tally rest end;
    None => End;
  };

// # Defining an index

/// Holds each row under each distinct key that the function gives it.
///
///     data Book = Book { author : String, isbn : String, tags : List String };
///     store books : Table Int Book;
///     store byAuthor : Index String Int Book = Index.on books (\id book. [book.author]);
///     server add = \id author tags. Table.put id (Book { author, isbn = "isbn-\{id}", tags }) books;
///     do { add 1 "Eco" []; Option.map fst (Index.first "Eco" byAuthor) } // on the server => Some 1
pub on : server: Table k v -> (k -> v -> List i) -> Index i k v = \table keys. Plain table keys;

/// As `on`, but a write that would give one key to two rows fails.
///
///     store byIsbn : Index String Int Book = Index.unique books (\id book. [book.isbn]);
///     do { add 1 "Eco" []; Result.isErr (Result.attempt (\_. Table.put 2 (Book "Poe" "isbn-1" []) books)) }
///     // on the server => True
pub unique : server: Table k v -> (k -> v -> List i) -> Index i k v = \table keys. Unique table keys;

/// As `on`, and it also keeps the number of rows under each key, so `count` and `counts` read one number for a key.
/// The price is that two steps which add rows under one key at the same time conflict, and one of them runs again.
///
///     store byTag : Index String Int Book = Index.counted books (\id book. book.tags);
///     do { add 1 "Eco" ["old"]; add 2 "Poe" ["old", "short"]; Index.count (Range.only "old") byTag }
///     // on the server => 2
pub counted : server: Table k v -> (k -> v -> List i) -> Index i k v = \table keys. Counted table keys;

// # One key

/// Of the rows under this key, the one whose own key is least. In a unique index it is the only one.
///
///     do { add 1 "Eco" []; add 3 "Eco" []; Option.map fst (Index.first "Eco" byAuthor) } // on the server => Some 1
pub first : server: i -> Index i k v -> Option (k, v) = \key index.
  Option.map fst (next False 1 (Range.only key) (entries index));

/// Of the rows under this key, the one whose own key is greatest.
///
///     do { add 1 "Eco" []; add 3 "Eco" []; Option.map fst (Index.last "Eco" byAuthor) } // on the server => Some 3
pub last : server: i -> Index i k v -> Option (k, v) = \key index.
  Option.map fst (next True 1 (Range.only key) (entries index));

/// All the rows under this key, by their own keys.
///
///     do { add 1 "Eco" []; add 3 "Eco" []; List.map fst (Index.get "Eco" byAuthor) } // on the server => [1, 3]
pub get : server: i -> Index i k v -> List (k, v) = \key index. Stream.toList (rising (Range.only key) index);

/// Whether any row is under this key.
///
///     Index.member "Nobody" byAuthor // on the server => False
pub member : server: i -> Index i k v -> Bool = \key index. Option.isSome (first key index);

// # A range of keys

/// The rows under the keys in the range, by those keys and then by their own. A row comes once for each of its keys.
/// As with `Table.rising`, the stream fetches only as far as it is read, and its rest is a cursor.
///
///     do { add 1 "Eco" []; add 2 "Poe" []; add 3 "Eco" []; Index.rising Range.all byAuthor |> Stream.map fst |> Stream.toList }
///     // on the server => [1, 3, 2]
pub rising : server: Range i -> Index i k v -> Stream {server} (k, v) = \range index. rows False range (entries index);

/// The rows of `rising`, from last to first.
///
///     do { add 1 "Eco" []; add 3 "Eco" []; Index.falling (Range.only "Eco") byAuthor |> Stream.map fst |> Stream.toList }
///     // on the server => [3, 1]
pub falling : server: Range i -> Index i k v -> Stream {server} (k, v) = \range index. rows True range (entries index);

/// How many rows `rising` gives. It reads no row, but takes time in proportion to its result unless the index is
/// `counted`.
///
///     do { add 1 "Eco" []; add 2 "Poe" []; Index.count (Range.startingWith "P") byAuthor } // on the server => 1
pub count : server: Range i -> Index i k v -> Int = \range index. countEntries range (entries index);

/// The keys in the range that have rows, rising, each with the number of its rows.
///
///     do { add 1 "Eco" ["old"]; add 2 "Poe" ["old", "short"]; Stream.toList (Index.counts Range.all byTag) }
///     // on the server => [("old", 2), ("short", 1)]
pub counts : server: Range i -> Index i k v -> Stream {server} (i, Int) = \range index. tallies range (entries index);
