/// Lazy streams. The rest of a `Stream {s} a` is made at `s` each time that it is asked for, wherever the stream
/// has travelled, so a server can read what a client types as it needs it.

/// The end, or an item and a function for the rest.
pub data Stream {s} a = End | Next a (Unit -s-> Stream {s} a);

// # Making a stream

/// The stream without items.
///
///     Stream.toList (Stream.append Stream.empty (Stream.range 0 2)) // => [0, 1]
pub empty : {s}. Stream {s} a = End;

/// The items of a list.
///
///     Stream.head (Stream.fromList [4, 5]) // => Some 4
pub fromList : {s}. List a -> Stream {s} a = \items.
  case items { [] => End; first :: rest => Next first (\_. fromList rest) };

/// The numbers from the first up to, but without, the second.
///
///     Stream.toList (Stream.range 1 4) // => [1, 2, 3]
pub range : {s}. Int -> Int -> Stream {s} Int = \from to.
  if from >= to then End else Next from (\_. range (from + 1) to);

/// One item without end.
///
///     Stream.repeat "a" |> Stream.take 2 |> Stream.toList // => ["a", "a"]
pub repeat : {s}. a -> Stream {s} a = \item. Next item (\_. repeat item);

/// `start`, `f start`, `f (f start)` and so on without end.
///
///     Stream.iterate (\n. n * 2) 1 |> Stream.take 4 |> Stream.toList // => [1, 2, 4, 8]
pub iterate : {s}. (a -s-> a) -s-> a -s-> Stream {s} a = \f start. Next start (\_. iterate f (f start));

/// Calls the function for each item and the next state, until it gives `None`.
///
///     Stream.toList (Stream.unfold (\n. if n == 0 then None else Some (n % 10, n / 10)) 123) // => [3, 2, 1]
pub unfold : {s}. (b -s-> Option (a, b)) -s-> b -s-> Stream {s} a = \f state.
  case f state { None => End; Some (item, next) => Next item (\_. unfold f next) };

/// Calls the function for each item, until it gives `None`. `generate readLine` is the lines of standard input.
///
///     Stream.generate (\_. Some "again") |> Stream.take 2 |> Stream.toList // => ["again", "again"]
pub generate : {s}. (Unit -s-> Option a) -s-> Stream {s} a = \f.
  case f () { None => End; Some item => Next item (\_. generate f) };

// # Changing a stream

/// The function's result for each item.
///
///     Stream.range 1 4 |> Stream.map (\n. n * n) |> Stream.toList // => [1, 4, 9]
pub map : {s}. (a -> b) -> Stream {s} a -> Stream {s} b = \f stream.
  case stream { End => End; Next first rest => Next (f first) (\_. map f (rest ())) };

/// The items that pass the test.
///
///     Stream.range 1 4 |> Stream.filter Int.isOdd |> Stream.toList // => [1, 3]
pub filter : {s}. (a -> Bool) -> Stream {s} a -> Stream {s} a = \test stream.
  case stream {
    End => End;
    Next first rest => if test first then Next first (\_. filter test (rest ())) else filter test (rest ());
  };

/// What is inside each `Some` that the function gives.
///
///     Stream.fromList ["1", "x"] |> Stream.filterMap String.toInt |> Stream.toList // => [1]
pub filterMap : {s}. (a -> Option b) -> Stream {s} a -> Stream {s} b = \f stream.
  case stream {
    End => End;
    Next first rest => case f first { Some item => Next item (\_. filterMap f (rest ())); None => filterMap f (rest ()) };
  };

/// The state of a `foldl` after each item.
///
///     Stream.range 1 4 |> Stream.scan (\sum n. sum + n) 0 |> Stream.toList // => [1, 3, 6]
pub scan : {s}. (b -> a -> b) -> b -> Stream {s} a -> Stream {s} b = \f state stream.
  case stream { End => End; Next first rest => let { next = f state first } Next next (\_. scan f next (rest ())) end };

// # Cutting and joining

/// The first items. It asks for no item past them.
///
///     Stream.range 0 1000 |> Stream.take 2 |> Stream.toList // => [0, 1]
pub take : {s}. Int -> Stream {s} a -> Stream {s} a = \count stream.
  case stream {
    Next first rest if count > 0 => Next first (\_. if count == 1 then End else take (count - 1) (rest ()));
    _ => End;
  };

/// What `take` leaves.
///
///     Stream.range 0 4 |> Stream.drop 2 |> Stream.toList // => [2, 3]
pub drop : {s}. Int -> Stream {s} a -> Stream {s} a = \count stream.
  case stream { Next _ rest if count > 0 => drop (count - 1) (rest ()); _ => stream };

/// The items before the first that fails the test.
///
///     Stream.range 0 1000 |> Stream.takeWhile (\n. n * n < 5) |> Stream.toList // => [0, 1, 2]
pub takeWhile : {s}. (a -> Bool) -> Stream {s} a -> Stream {s} a = \test stream.
  case stream { Next first rest if test first => Next first (\_. takeWhile test (rest ())); _ => End };

/// What `takeWhile` leaves.
///
///     Stream.range 0 5 |> Stream.dropWhile (\n. n * n < 5) |> Stream.toList // => [3, 4]
pub dropWhile : {s}. (a -> Bool) -> Stream {s} a -> Stream {s} a = \test stream.
  case stream { Next first rest if test first => dropWhile test (rest ()); _ => stream };

/// The first stream followed by the second.
///
///     Stream.toList (Stream.append (Stream.range 0 2) (Stream.range 8 9)) // => [0, 1, 8]
pub append : {s}. Stream {s} a -> Stream {s} a -> Stream {s} a = \front back.
  case front { End => back; Next first rest => Next first (\_. append (rest ()) back) };

/// Makes one stream of several that each rise by the key. Of items with equal keys, an earlier stream's come first.
///
///     Stream.toList (Stream.mergeBy Int.abs [Stream.fromList [1, 4], Stream.fromList [-2]]) // => [1, -2, 4]
pub mergeBy : {s}. (a -> k) -> List (Stream {s} a) -> Stream {s} a = \key streams.
  case streams {
    [] => End;
    [only] => only;
    _ => do {
      let (front, back) = List.splitAt (List.length streams / 2) streams;
      mergeTwo key (mergeBy key front) (mergeBy key back)
    };
  };

mergeTwo : {s}. (a -> k) -> Stream {s} a -> Stream {s} a -> Stream {s} a = \key lefts rights.
  case (lefts, rights) {
    (Next x _, Next y ys) if key y < key x => Next y (\_. mergeTwo key lefts (ys ()));
    (Next x xs, _) => Next x (\_. mergeTwo key (xs ()) rights);
    (End, _) => rights;
  };

/// Pairs the items, as far as the shorter stream goes.
///
///     Stream.toList (Stream.zip (Stream.range 0 2) (Stream.repeat "a")) // => [(0, "a"), (1, "a")]
pub zip : {s t}. Stream {s} a -> Stream {t} b -> Stream {s} (a, b) = \lefts rights.
  case (lefts, rights) { (Next x xs, Next y ys) => Next (x, y) (\_. zip (xs ()) (ys ())); _ => End };

// # Reading items

/// The first item.
///
///     Stream.head (Stream.range 7 9) // => Some 7
pub head : {s}. Stream {s} a -> Option a = \stream. case stream { End => None; Next first _ => Some first };

/// Up to this many items, and a function for the rest. It asks for no item past them, and the function holds none,
/// so for the stream of a table or an index it is a cursor. Whoever has it can read the stream to its end.
///
///     do { let (items, rest) = Stream.page 2 (Stream.range 0 5); (items, Stream.toList (rest ())) }
///     // => ([0, 1], [2, 3, 4])
pub page : {s}. Int -s-> Stream {s} a -s-> (List a, Unit -s-> Stream {s} a) = \size stream. pageAfter [] size stream;

pageAfter : {s}. List a -s-> Int -s-> Stream {s} a -s-> (List a, Unit -s-> Stream {s} a) = \done size stream.
  case stream {
    Next item rest if size == 1 => (List.reverse (item :: done), rest);
    Next item rest if size > 1 => pageAfter (item :: done) (size - 1) (rest ());
    _ => (List.reverse done, \_. stream);
  };

/// As `List.foldl`.
///
///     Stream.foldl (\sum n. sum + n) 0 (Stream.range 1 101) // => 5050
pub foldl : {s}. (b -> a -> b) -> b -> Stream {s} a -> b = \f state stream.
  case stream { End => state; Next first rest => let { next = f state first } foldl f next (rest ()) end };

/// Calls the function on each item, before it asks for the next.
///
///     Stream.each println (Stream.fromList ["a", "b"]) // prints: a b
pub each : {s}. (a -> Unit) -> Stream {s} a -> Unit = \f stream. foldl (\_ item. f item) () stream;

/// The first item that passes the test.
///
///     Stream.find (\n. n > 100) (Stream.iterate (\n. n * 2) 1) // => Some 128
pub find : {s}. (a -> Bool) -> Stream {s} a -> Option a = \test stream. head (filter test stream);

/// All the items. The stream must end.
///
///     Stream.toList (Stream.range 0 2) // => [0, 1]
pub toList : {s}. Stream {s} a -> List a = \stream. List.reverse (foldl (\done item. item :: done) [] stream);
