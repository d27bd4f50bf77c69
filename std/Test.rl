/// Checks for `test` items, which `rpcc test` runs. A check that does not hold fails, and so ends its test.
/// [Testing](../../guide/testing.md) is the guide.

// # Checking values

/// Fails unless the second value is `==` to the first, which is the expected one. The message shows both, and marks
/// where they first differ.
///
///     Test.equal [1, 2] (List.sort [2, 1]) // => ()
pub equal : a -> a -> Unit = \expected actual.
  if expected != actual then fail (difference (show expected) (show actual));

difference : String -> String -> String = \expected actual. do {
  let (width, context) = (100, 40);
  let common = commonPrefix 0 (String.toCodes expected) (String.toCodes actual);
  let fits = String.length expected <= width and String.length actual <= width;
  let start = if fits or common <= context then 0 else common - context;
  let lead = if start > 0 then "..." else "";
  let excerpt = \text.
    lead ++ String.slice start (start + width) text ++ (if String.length text > start + width then "..." else "");
  let mark =
    if expected == actual then "they look alike, but a NaN is equal to nothing, and a reference only to itself"
    else String.repeat (String.length lead + common - start) " " ++ "^";
  "the values differ\nexpected: \{excerpt expected}\n  actual: \{excerpt actual}\n          \{mark}"
};

commonPrefix : Int -> List Int -> List Int -> Int = \count left right. case (left, right) {
  (a :: left, b :: right) if a == b => commonPrefix (count + 1) left right;
  _ => count
};

/// Fails if the two values are `==`.
///
///     Test.notEqual 1 (2 - 1) // fails: expected anything but 1
pub notEqual : a -> a -> Unit = \unwanted actual.
  if unwanted == actual then fail "expected anything but \{show unwanted}";

/// Fails unless the last number is within the first, the tolerance, of the second, which is the expected one.
///
///     Test.near 0.001 0.3 (0.1 + 0.2) // => ()
pub near : Float -> Float -> Float -> Unit = \tolerance expected actual.
  if not (expected == actual or Float.abs (expected - actual) <= tolerance) then
    fail "expected \{expected} give or take \{tolerance}, but found \{actual}";

/// Fails unless the condition holds.
///
///     Test.isTrue (1 > 2) // fails: expected True, but found False
pub isTrue : Bool -> Unit = \condition. if not condition then fail "expected True, but found False";

/// Fails if the condition holds.
///
///     Test.isFalse (1 > 2) // => ()
pub isFalse : Bool -> Unit = \condition. if condition then fail "expected False, but found True";

// # Checking failures

/// Calls the function, and fails unless the function does, on either tier.
///
///     Test.fails (\_. 1 / 0) // => ()
///     Test.fails (\_. 1 / 1) // fails: expected a failure, but found the result 1
pub fails : (Unit -> a) -> Unit = \f. failsWith "" f;

/// The same, and the function's message must contain this text.
///
///     Test.failsWith "by zero" (\_. 1 / 0) // => ()
pub failsWith : String -> (Unit -> a) -> Unit = \part f. case outcome (\_. show (f ())) {
  Ok result => fail "expected a failure, but found the result \{result}";
  Err message =>
    if not (String.contains part message) then
      fail "expected a failure with \{show part}, but its message is \{show message}"
};

// Only `try` catches the failures of both tiers, so server code goes by way of the client.
outcome : (Unit -> a) -> Result a String = \f. (\client: _. try (\_. f ())) ();

// # The tiers

/// Runs the function on the server, where it may name the stores and the `server` bindings.
///
///     Test.onServer (\_. here ()) // => "server"
pub onServer : (Unit -server-> a) -client-> a = \f. f ();

/// Calls the function, and gives the number of round trips that it made.
///
///     Test.roundTrips (\_. (here {server} (), here {server} ())) // natively => 2
pub roundTrips : (Unit -client-> a) -client-> Int = \f. do {
  let before = roundTripsSoFar ();
  let _ = f ();
  roundTripsSoFar () - before
};

roundTripsSoFar : Unit -client-> Int = %round_trips;

// # Jobs

/// Runs the jobs that are due, one at a time, and then those that they add. In a test, no job runs otherwise.
///
///     Test.runJobs () // type-checks
pub runJobs : Unit -client-> Unit = \_. case Sys.env "RPCC_SERVER" {
  // The program has no server code, and so no queue.
  None => ();
  Some address => case Http.exchange "POST" "\{address}/rpc/jobs" [] Bytes.empty {
    Some (Ok (200, _, _)) => ();
    Some (Err reason) => fail "the jobs have not ended: \{reason}";
    _ => fail "Test.runJobs works only under `rpcc test`"
  }
};

// # Other services

/// For the rest of the test, each `Http.send` on either tier sends nothing, and gives what this function does. The
/// function gets the whole address and the request. On the server, `Http.send` still ends its step.
///
///     Test.standIn (\url request. if request.method == "GET" then Ok (Http.text 200 "sunny") else Err "down")
///     // type-checks
pub standIn : (String -server-> Http.Request -server-> Result Http.Response String) -client-> Unit = \answer. do {
  presentStandIn "the server has it";
  onServer (\_. do { presentStandIn (Sealed.toText (Sealed.seal answer)); () })
};

presentStandIn : String -> Option String = %stand_in;

type Exchanged = Option (Result (Int, List (String, String), Bytes) String);

exchange : String -> String -> List (String, String) -> Bytes -> Exchanged = \method url headers body.
  case presentStandIn "" {
    None => Http.exchange method url headers body;
    Some _ => askStandIn method url headers body
  };

askStandIn : server: String -> String -> List (String, String) -> Bytes -> Exchanged = \method url headers body. do {
  let? _ = Http.exchange method url headers body;
  let? text = presentStandIn "";
  let sealed : Sealed (String -server-> Http.Request -server-> Result Http.Response String) =
    Result.orFail (Option.toResult "the stand-in has expired" (Sealed.fromText text));
  let request = (Http.request method url) with { headers = List.map (\(name, value). (String.toLower name, value)) headers, body };
  Some (Result.map (\(Http.Response status names content). (status, names, content)) (Sealed.unseal sealed url request))
};

// # Properties

/// Calls the property with values of its parameter's type, and fails if it ever gives `False` or fails. The message
/// then has the seed, and the smallest such value that shrinking finds. For several values, take a tuple.
///
///     Test.forAll (\(a, b). a + b == b + a) // natively => ()
///     Test.forAll (\n. n < 100) // natively fails: the property does not hold for 100 (seed 1)
pub forAll : (a -> Bool) -> Unit = \property. do {
  let (seed, cases) = seedAndCases ();
  let search = \done random. if done < cases then do {
    let (bits, rest) = Random.next random;
    // Each hundred cases grow from the smallest size.
    let value = arbitrary bits (done % 100);
    case refute property value {
      None => search (done + 1) rest;
      Some reason => do {
        let (smallest, why) = minimise property 20_000 0 False value reason;
        fail "the property does not hold for \{show smallest} (seed \{seed})\{why}"
      }
    }
  };
  search 0 (Random.seed seed)
};

seedAndCases : Unit -client-> (Int, Int) = \_.
  (Option.withDefault 1 (setting "SEED"), Option.withDefault 200 (setting "CASES"));

// `None` if the property holds, and else what to say besides the value.
refute : (a -> Bool) -> a -> Option String = \property value. case outcome (\_. property value) {
  Ok True => None;
  Ok False => Some "";
  Err message => Some "\nit fails with: \{message}"
};

// Goes through the simpler values from `index` on. It takes any that refutes the property, and ends with a pass
// that takes none.
minimise : (a -> Bool) -> Int -> Int -> Bool -> a -> String -> (a, String) =
  \property tries index hasShrunk value reason. case shrink value index {
    _ if tries == 0 => (value, reason);
    None => if hasShrunk then minimise property tries 0 False value reason else (value, reason);
    Some simpler => case refute property simpler {
      Some why => minimise property (tries - 1) index True simpler why;
      None => minimise property (tries - 1) (index + 1) hasShrunk value reason
    }
  };

arbitrary : Int -> Int -> a = %arbitrary;
shrink : a -> Int -> Option a = %shrink;
setting : String -> Option Int = %test_setting;

// What the client of `rpcc test` does.
runChosen : List (Unit -client-> Unit) -client-> Unit = \tests.
  case Option.andThen (\index. List.get index tests) (setting "INDEX") {
    Some test => test ();
    None => fail "RPCC_TEST_INDEX names no test"
  };
