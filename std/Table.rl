/// The tables of `store` bindings, in the order of their keys. These are host functions of the server, and all that
/// one step does with them is one transaction.

// # One row

/// The key's value.
///
///     store ages : Table String Int;
///     do { Table.put "Ada" 36 ages; (Table.get "Ada" ages, Table.get "Bo" ages) }
///     // on the server => (Some 36, None)
pub get : server: k -> Table k v -> Option v = %table_get;

/// Gives the key this value, in place of any that it had.
///
///     do { Table.put "Ada" 36 ages; Table.put "Ada" 37 ages; Table.get "Ada" ages } // on the server => Some 37
pub put : server: k -> v -> Table k v -> Unit = %table_put;

/// Removes the key's row, if it has one.
///
///     do { Table.put "Bo" 5 ages; Table.remove "Bo" ages; Table.get "Bo" ages } // on the server => None
pub remove : server: k -> Table k v -> Unit = %table_remove;

/// Whether the key has a value.
///
///     do { Table.put "Ada" 36 ages; Table.member "Ada" ages } // on the server => True
pub member : server: k -> Table k v -> Bool = \key table. Option.isSome (get key table);

/// Puts, changes or removes the key's value, as the function says. `None` stands for no row.
///
///     do { Table.update "Cy" (\old. Some (Option.withDefault 0 old + 1)) ages; Table.get "Cy" ages }
///     // on the server => Some 1
pub update : server: k -> (Option v -> Option v) -> Table k v -> Unit = \key f table.
  case f (get key table) { Some value => put key value table; None => remove key table };

/// The row with the least key.
///
///     store posts : Table Int String;
///     do { Table.put 1 "a" posts; Table.put 2 "b" posts; Table.first posts } // on the server => Some (1, "a")
pub first : server: Table k v -> Option (k, v) = \table. Option.map fst (next False 1 Range.all table);

/// The row with the greatest key.
///
///     do { Table.put 1 "a" posts; Table.put 2 "b" posts; Table.last posts } // on the server => Some (2, "b")
pub last : server: Table k v -> Option (k, v) = \table. Option.map fst (next True 1 Range.all table);

// # A range of rows

next : server: Bool -> Int -> Range k -> Table k v -> Option ((k, v), Range k) = %table_next;

// `rest` is the cursor that a client may hold. It has a name so that its identity outlasts edits of this file.
rows : server: Bool -> Range k -> Table k v -> Stream {server} (k, v) = \isFalling within table.
  case next isFalling 32 within table {
    Some (row, left) => let { rest = \server: _. rows isFalling left table } Next row rest end;
    None => End;
  };

/// The rows in the range, by rising key. The stream fetches them in batches, only as far as it is read, and sees the
/// step's own writes. Its rest is a cursor: in a later step it goes on after the last row that it gave.
///
///     do { Table.put 1 "a" posts; Table.put 2 "b" posts; Stream.toList (Table.rising (Range.from 2) posts) }
///     // on the server => [(2, "b")]
pub rising : server: Range k -> Table k v -> Stream {server} (k, v) = \within table. rows False within table;

/// The rows of `rising`, from last to first.
///
///     do { Table.put 1 "a" posts; Table.put 2 "b" posts; Stream.toList (Table.falling Range.all posts) }
///     // on the server => [(2, "b"), (1, "a")]
pub falling : server: Range k -> Table k v -> Stream {server} (k, v) = \within table. rows True within table;

/// How many rows are in the range. It reads none of them, but takes time in proportion to its result.
///
///     do { Table.put 1 "a" posts; Table.put 2 "b" posts; Table.count (Range.below 2) posts } // on the server => 1
pub count : server: Range k -> Table k v -> Int = %table_count;

// # Many rows

/// Whether it has no row. Unlike `size`, it takes no longer for a large table.
///
///     store drafts : Table Int String;
///     Table.isEmpty drafts // on the server => True
pub isEmpty : server: Table k v -> Bool = \table. Option.isNone (first table);

/// The number of rows.
///
///     store names : Table Int String;
///     do { Table.put 2 "two" names; Table.put 1 "one" names; Table.size names } // on the server => 2
pub size : server: Table k v -> Int = %table_size;

/// The rows, by rising key.
///
///     do { Table.put 2 "two" names; Table.put 1 "one" names; Table.toList names }
///     // on the server => [(1, "one"), (2, "two")]
pub toList : server: Table k v -> List (k, v) = %table_to_list;

/// The rows from the first key up to, but without, the second.
///
///     do { Table.put 2 "two" names; Table.put 1 "one" names; Table.range 0 2 names }
///     // on the server => [(1, "one")]
pub range : server: k -> k -> Table k v -> List (k, v) = %table_range;

/// The keys, rising.
///
///     do { Table.put 2 "two" names; Table.put 1 "one" names; Table.keys names } // on the server => [1, 2]
pub keys : server: Table k v -> List k = \table. List.map fst (toList table);

/// The values, by rising key.
///
///     do { Table.put 2 "two" names; Table.put 1 "one" names; Table.values names }
///     // on the server => ["one", "two"]
pub values : server: Table k v -> List v = \table. List.map snd (toList table);
