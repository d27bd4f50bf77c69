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

// # Many rows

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
