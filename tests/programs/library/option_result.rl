// Every function of Option and Result.
say : a -> Unit = \value. println (show value);
none : Option Int = None;
good : Result Int String = Ok 2;
bad : Result Int String = Err "no";
half : Int -> Option Int = \n. if Int.isEven n then Some (n / 2) else None;

main = do {
  say (Option.isSome none, Option.isNone none, Option.withDefault 1 none, try (\_. Option.expect "gone" none));
  say (Option.map show (Some 1), Option.map2 Int.max (Some 1) (Some 2), Option.map2 Int.max none (Some 2));
  say (Option.andThen half (Some 4), Option.andThen half (Some 3), Option.filter Int.isOdd (Some 2), Option.orElse (Some 1) none);
  Option.each say (Some (Option.toList (Some 1), Option.toResult "why" none));
  say (Result.isOk good, Result.isErr good, Result.withDefault 0 bad, Result.orFail good, try (\_. Result.orFail bad));
  say (Result.map Int.toFloat good, Result.map2 Int.min good bad, Result.mapError String.length bad);
  say (Result.andThen (\n. Result.fromOption "odd" (half n)) good, Result.toOption bad);
  say (Result.combine [good, Ok 3], Result.combine [good, bad, Err "later"])
}
