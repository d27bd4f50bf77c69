/// Values that may be absent: `None` or `Some value`.

/// Whether there is a value.
pub isSome : Option a -> Bool = \option. case option { Some _ => True; None => False };

/// Whether there is no value.
pub isNone : Option a -> Bool = \option. not (isSome option);

/// The value, or the default if there is none.
pub withDefault : a -> Option a -> a = \default option. case option { Some value => value; None => default };

/// The value. If there is none, it fails with this message.
pub expect : String -> Option a -> a = \message option. case option { Some value => value; None => fail message };

/// Applies the function to the value.
pub map : (a -> b) -> Option a -> Option b = \f option. case option { Some value => Some (f value); None => None };

/// Applies the function if both have a value.
pub map2 : (a -> b -> c) -> Option a -> Option b -> Option c = \f first second.
  case (first, second) { (Some a, Some b) => Some (f a b); _ => None };

/// Goes on with a function that may itself give nothing.
pub andThen : (a -> Option b) -> Option a -> Option b = \f option. case option { Some value => f value; None => None };

/// Keeps the value only if it passes the test.
pub filter : (a -> Bool) -> Option a -> Option a = \test option.
  case option { Some value if test value => option; _ => None };

/// The second option if it has a value, and else the first.
pub orElse : Option a -> Option a -> Option a = \fallback option. case option { Some _ => option; None => fallback };

/// Calls the function on the value.
pub each : (a -> Unit) -> Option a -> Unit = \f option. case option { Some value => f value; None => () };

/// A list of no or one item.
pub toList : Option a -> List a = \option. case option { Some value => [value]; None => [] };

/// The value, or this error if there is none.
pub toResult : e -> Option a -> Result a e = \error option. case option { Some value => Ok value; None => Err error };
