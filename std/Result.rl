/// The outcome of something that can go wrong: `Ok value` or `Err error`.

/// Whether there is a value.
pub isOk : Result a e -> Bool = \result. case result { Ok _ => True; Err _ => False };

/// Whether there is an error.
pub isErr : Result a e -> Bool = \result. not (isOk result);

/// The value, or the default if there is an error.
pub withDefault : a -> Result a e -> a = \default result. case result { Ok value => value; Err _ => default };

/// The value. If there is an error, it fails with that as its message.
pub orFail : Result a String -> a = \result. case result { Ok value => value; Err message => fail message };

/// Applies the function to the value.
pub map : (a -> b) -> Result a e -> Result b e = \f result.
  case result { Ok value => Ok (f value); Err error => Err error };

/// Applies the function if both have a value, and else gives the first error.
pub map2 : (a -> b -> c) -> Result a e -> Result b e -> Result c e = \f first second.
  andThen (\a. map (\b. f a b) second) first;

/// Applies the function to the error.
pub mapError : (e -> f) -> Result a e -> Result a f = \f result.
  case result { Ok value => Ok value; Err error => Err (f error) };

/// Goes on with a function that may itself go wrong.
pub andThen : (a -> Result b e) -> Result a e -> Result b e = \f result.
  case result { Ok value => f value; Err error => Err error };

/// All the values, or the first error.
pub combine : List (Result a e) -> Result (List a) e = \results. combineOnto [] results;

combineOnto : List a -> List (Result a e) -> Result (List a) e = \done results.
  case results {
    [] => Ok (List.reverse done);
    Ok value :: rest => combineOnto (value :: done) rest;
    Err error :: _ => Err error;
  };

/// The value, if there is one.
pub toOption : Result a e -> Option a = \result. case result { Ok value => Some value; Err _ => None };

/// The same as `Option.toResult`.
pub fromOption : e -> Option a -> Result a e = \error option. Option.toResult error option;
