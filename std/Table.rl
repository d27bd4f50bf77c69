/// The tables of `store` bindings, in the order of their keys. These are host functions of the server, and all that
/// one step does with them is one transaction.

/// The key's value.
pub get : server: k -> Table k v -> Option v = %table_get;

/// Gives the key this value, in place of any that it had.
pub put : server: k -> v -> Table k v -> Unit = %table_put;

/// Removes the key's row, if it has one.
pub remove : server: k -> Table k v -> Unit = %table_remove;

/// The number of rows.
pub size : server: Table k v -> Int = %table_size;

/// The rows, by rising key.
pub toList : server: Table k v -> List (k, v) = %table_to_list;

/// The rows from the first key up to, but without, the second.
pub range : server: k -> k -> Table k v -> List (k, v) = %table_range;

/// Whether the key has a value.
pub member : server: k -> Table k v -> Bool = \key table. Option.isSome (get key table);

/// Puts, changes or removes the key's value, as the function says. `None` stands for no row.
pub update : server: k -> (Option v -> Option v) -> Table k v -> Unit = \key f table.
  case f (get key table) { Some value => put key value table; None => remove key table };

/// The keys, rising.
pub keys : server: Table k v -> List k = \table. List.map fst (toList table);

/// The values, by rising key.
pub values : server: Table k v -> List v = \table. List.map snd (toList table);
