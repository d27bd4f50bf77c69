/// Live queries: the result of a server function, and each change of it. The server notes which keys and ranges the
/// function reads, and runs the function again when a commit on any replica touches one. An `App` uses `Sub.watch`.

// Waits for a result whose fingerprint is not the given one.
next : (Unit -server-> a) -client-> String -client-> (a, String) = %watch_next;

source : (Unit -server-> a) -client-> Option String = %watch_source;
onlineSource : Unit -client-> Option String = %online_source;
result : (Unit -server-> a) -client-> Option (Result a String) = %watch_result;

after : (Unit -server-> a) -client-> String -client-> Stream {client} a = \query known. do {
  let (value, fingerprint) = next query known;
  Stream.Next value (\_. after query fingerprint)
};

/// The function's result now, and then each result that differs from the one before. To ask for the rest of the stream
/// waits for a change, and gives the latest result, so a slow reader skips some. If the function fails, writes or calls
/// the client, the request for that item fails.
///
///     store visits : Ref {server} Int = ref 0;
///     do {
///       let counts = Live.watch (\_. !visits);
///       (\server: _. visits := !visits + 1) ();
///       Stream.toList (Stream.take 2 counts)
///     } // => [0, 1]
pub watch : (Unit -server-> a) -client-> Stream {client} a = \query. after query "";
