/// Values that may be absent: `None` or `Some value`.

// # Getting the value

/// Whether there is a value.
///
///     Option.isSome (Some 1) // => True
pub isSome : Option a -> Bool = \option. case option { Some _ => True; None => False };

/// Whether there is no value.
///
///     Option.isNone (String.toInt "one") // => True
pub isNone : Option a -> Bool = \option. not (isSome option);

/// The value, or the default if there is none.
///
///     Option.withDefault 0 (String.toInt "one") // => 0
pub withDefault : a -> Option a -> a = \default option. case option { Some value => value; None => default };

/// The value. If there is none, it fails with this message.
///
///     Option.expect "not a number" (String.toInt "one") // fails: not a number
pub expect : String -> Option a -> a = \message option. case option { Some value => value; None => fail message };

// # Going on with the value

/// Applies the function to the value.
///
///     Option.map String.length (Some "abc") // => Some 3
pub map : (a -> b) -> Option a -> Option b = \f option. case option { Some value => Some (f value); None => None };

/// Applies the function if both have a value.
///
///     Option.map2 (\a b. a + b) (Some 1) (Some 2) // => Some 3
pub map2 : (a -> b -> c) -> Option a -> Option b -> Option c = \f first second.
  case (first, second) { (Some a, Some b) => Some (f a b); _ => None };

/// Goes on with a function that may itself give nothing.
///
///     List.head ["12", "x"] |> Option.andThen String.toInt // => Some 12
pub andThen : (a -> Option b) -> Option a -> Option b = \f option. case option { Some value => f value; None => None };

/// Keeps the value only if it passes the test.
///
///     Option.filter Int.isEven (Some 3) // => None
pub filter : (a -> Bool) -> Option a -> Option a = \test option.
  case option { Some value if test value => option; _ => None };

/// The second option if it has a value, and else the first.
///
///     String.toInt "one" |> Option.orElse (Some 0) // => Some 0
pub orElse : Option a -> Option a -> Option a = \fallback option. case option { Some _ => option; None => fallback };

/// Calls the function on the value.
///
///     Option.each println (Some "a") // prints: a
pub each : (a -> Unit) -> Option a -> Unit = \f option. case option { Some value => f value; None => () };

/// All the values, if none is absent.
///
///     Option.combine (List.map String.toInt ["1", "2"]) // => Some [1, 2]
pub combine : List (Option a) -> Option (List a) = \options.
  if List.all isSome options then Some (List.filterMap (\option. option) options) else None;

// # Converting

/// A list of no or one item.
///
///     Option.toList (Some 1) // => [1]
pub toList : Option a -> List a = \option. case option { Some value => [value]; None => [] };

/// The value, or this error if there is none.
///
///     Option.toResult "not a number" (String.toInt "one") // => Err "not a number"
pub toResult : e -> Option a -> Result a e = \error option. case option { Some value => Ok value; None => Err error };
