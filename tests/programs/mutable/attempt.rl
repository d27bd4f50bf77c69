// `Result.attempt` catches the failures of its own tier, with no round trip.
// round-trips: 5
refuse : Unit -server-> Int = \_. fail "on the server";

deep : Int -> Int = \n. if n == 0 then fail "at the bottom" else 1 + deep (n - 1);

nested : Unit -> (Result (Result Int String, Float) String, Result Int String) = \_. (
  Result.attempt (\_. (Result.attempt (\_. 1 / 0), 0.5)),
  Result.attempt (\_. deep 5000)
);

viaClient : (Unit -client-> Int) -server-> Result Int String = \callback.
  Result.attempt (\_. 1 + callback ());

main = do {
  println (show (nested {client} ()));
  println (show (nested {server} ()));
  println (show (try (\_. Result.attempt (\client: _. refuse ()))));
  println (show (try (\_. viaClient (\_. fail "on the client"))));
  let huge = \server: _. Result.attempt (\_. Vector.length (Vector.new 2_000_000_000 0));
  println (show (Result.mapError (String.take 13) (try (\_. huge ()))));
  Result.attempt (\client: _. viaClient (\_. fail "on the client"))
};
