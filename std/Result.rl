/// The outcome of something that can go wrong: `Ok value` or `Err error`.

// # Catching a failure

/// Calls the function, and gives `Err message` if it fails on the tier that it runs on. That takes no round trip. On
/// the server it also undoes what the function has written to the store in the present step.
///
/// A conflict, a step's limit, and a failure on the other tier pass through it. To catch a remote call's failure, use
/// `try`.
///
///     Result.attempt (\_. 1 / 0) // => Err "division by zero"
///
///     store visits : Ref {server} Int = ref 0;
///     (Result.attempt (\_. do { visits := 1; fail "no" }), !visits) // on the server => (Err "no", 0)
pub attempt : (Unit -> a) -> Result a String = \f. recover (\_. Ok (f ()));

recover : (Unit -> Result a String) -> Result a String = %recover;

// # Getting the value

/// Whether there is a value.
///
///     Result.isOk (Ok 1) // => True
pub isOk : Result a e -> Bool = \result. case result { Ok _ => True; Err _ => False };

/// Whether there is an error.
///
///     Result.isErr (Err "no") // => True
pub isErr : Result a e -> Bool = \result. not (isOk result);

/// The value, or the default if there is an error.
///
///     Result.withDefault 0 (Err "no") // => 0
pub withDefault : a -> Result a e -> a = \default result. case result { Ok value => value; Err _ => default };

/// The value. If there is an error, it fails with that as its message.
///
///     Result.orFail (Err "no") + 1 // fails: no
pub orFail : Result a String -> a = \result. case result { Ok value => value; Err message => fail message };

// # Going on with the value

/// Applies the function to the value.
///
///     Result.map String.length (Ok "abc") // => Ok 3
pub map : (a -> b) -> Result a e -> Result b e = \f result.
  case result { Ok value => Ok (f value); Err error => Err error };

/// Applies the function if both have a value, and else gives the first error.
///
///     Result.map2 (\a b. a + b) (Ok 1) (Err "no") // => Err "no"
pub map2 : (a -> b -> c) -> Result a e -> Result b e -> Result c e = \f first second.
  andThen (\a. map (\b. f a b) second) first;

/// Applies the function to the error.
///
///     Result.mapError String.toUpper (Err "no") // => Err "NO"
pub mapError : (e -> f) -> Result a e -> Result a f = \f result.
  case result { Ok value => Ok value; Err error => Err (f error) };

/// Goes on with a function that may itself go wrong.
///
///     Ok 3 |> Result.andThen (\n. if n > 2 then Err "too many" else Ok n) // => Err "too many"
pub andThen : (a -> Result b e) -> Result a e -> Result b e = \f result.
  case result { Ok value => f value; Err error => Err error };

/// All the values, or the first error.
///
///     Result.combine [Ok 1, Ok 2] // => Ok [1, 2]
///     Result.combine [Ok 1, Err "a", Err "b"] // => Err "a"
pub combine : List (Result a e) -> Result (List a) e = \results. combineOnto [] results;

combineOnto : List a -> List (Result a e) -> Result (List a) e = \done results.
  case results {
    [] => Ok (List.reverse done);
    Ok value :: rest => combineOnto (value :: done) rest;
    Err error :: _ => Err error;
  };

// # Converting

/// The value, if there is one.
///
///     Result.toOption (Ok 1) // => Some 1
pub toOption : Result a e -> Option a = \result. case result { Ok value => Some value; Err _ => None };

/// The same as `Option.toResult`.
///
///     Result.fromOption "empty" (List.head [1]) // => Ok 1
pub fromOption : e -> Option a -> Result a e = \error option. Option.toResult error option;
