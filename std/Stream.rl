/// Lazy streams. The rest of a `Stream {s} a` is made at `s` each time that it is asked for, wherever the stream
/// has travelled, so a server can read what a client types as it needs it.

/// The end, or an item and a function for the rest.
pub data Stream {s} a = End | Next a (Unit -s-> Stream {s} a);

/// The stream without items.
pub empty : {s}. Stream {s} a = End;

/// The items of a list.
pub fromList : {s}. List a -> Stream {s} a = \items.
  case items { [] => End; first :: rest => Next first (\_. fromList rest) };

/// The numbers from the first up to, but without, the second.
pub range : {s}. Int -> Int -> Stream {s} Int = \from to.
  if from >= to then End else Next from (\_. range (from + 1) to);

/// One item without end.
pub repeat : {s}. a -> Stream {s} a = \item. Next item (\_. repeat item);

/// `start`, `f start`, `f (f start)` and so on without end.
pub iterate : {s}. (a -s-> a) -s-> a -s-> Stream {s} a = \f start. Next start (\_. iterate f (f start));

/// Calls the function for each item and the next state, until it gives `None`.
pub unfold : {s}. (b -s-> Option (a, b)) -s-> b -s-> Stream {s} a = \f state.
  case f state { None => End; Some (item, next) => Next item (\_. unfold f next) };

/// Calls the function for each item, until it gives `None`. `generate readLine` is the lines of standard input.
pub generate : {s}. (Unit -s-> Option a) -s-> Stream {s} a = \f.
  case f () { None => End; Some item => Next item (\_. generate f) };

/// The first item.
pub head : {s}. Stream {s} a -> Option a = \stream. case stream { End => None; Next first _ => Some first };

/// The function's result for each item.
pub map : {s}. (a -> b) -> Stream {s} a -> Stream {s} b = \f stream.
  case stream { End => End; Next first rest => Next (f first) (\_. map f (rest ())) };

/// The items that pass the test.
pub filter : {s}. (a -> Bool) -> Stream {s} a -> Stream {s} a = \test stream.
  case stream {
    End => End;
    Next first rest => if test first then Next first (\_. filter test (rest ())) else filter test (rest ());
  };

/// The state of a `foldl` after each item.
pub scan : {s}. (b -> a -> b) -> b -> Stream {s} a -> Stream {s} b = \f state stream.
  case stream { End => End; Next first rest => let { next = f state first } Next next (\_. scan f next (rest ())) end };

/// The first items. It asks for no item past them.
pub take : {s}. Int -> Stream {s} a -> Stream {s} a = \count stream.
  case stream {
    Next first rest if count > 0 => Next first (\_. if count == 1 then End else take (count - 1) (rest ()));
    _ => End;
  };

/// What `take` leaves.
pub drop : {s}. Int -> Stream {s} a -> Stream {s} a = \count stream.
  case stream { Next _ rest if count > 0 => drop (count - 1) (rest ()); _ => stream };

/// The items before the first that fails the test.
pub takeWhile : {s}. (a -> Bool) -> Stream {s} a -> Stream {s} a = \test stream.
  case stream { Next first rest if test first => Next first (\_. takeWhile test (rest ())); _ => End };

/// What `takeWhile` leaves.
pub dropWhile : {s}. (a -> Bool) -> Stream {s} a -> Stream {s} a = \test stream.
  case stream { Next first rest if test first => dropWhile test (rest ()); _ => stream };

/// The first stream followed by the second.
pub append : {s}. Stream {s} a -> Stream {s} a -> Stream {s} a = \front back.
  case front { End => back; Next first rest => Next first (\_. append (rest ()) back) };

/// Pairs the items, as far as the shorter stream goes.
pub zip : {s t}. Stream {s} a -> Stream {t} b -> Stream {s} (a, b) = \lefts rights.
  case (lefts, rights) { (Next x xs, Next y ys) => Next (x, y) (\_. zip (xs ()) (ys ())); _ => End };

/// As `List.foldl`.
pub foldl : {s}. (b -> a -> b) -> b -> Stream {s} a -> b = \f state stream.
  case stream { End => state; Next first rest => let { next = f state first } foldl f next (rest ()) end };

/// Calls the function on each item, before it asks for the next.
pub each : {s}. (a -> Unit) -> Stream {s} a -> Unit = \f stream. foldl (\_ item. f item) () stream;

/// The first item that passes the test.
pub find : {s}. (a -> Bool) -> Stream {s} a -> Option a = \test stream. head (filter test stream);

/// All the items. The stream must end.
pub toList : {s}. Stream {s} a -> List a = \stream. List.reverse (foldl (\done item. item :: done) [] stream);
