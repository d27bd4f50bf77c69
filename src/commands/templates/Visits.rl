// A `store` is the server's, and is shared by all clients.
store count : Ref {server} Int = ref 0;

/// Counts one more visit, and gives the total.
pub record : Unit -server-> Int = \u. do { count := !count + 1; !count };

// Each test has a server of its own, with an empty store.
test "visits are counted" = Test.equal [1, 2] [record (), record ()];
