/// JSON text (RFC 8259), directed by types. A type with a function, a reference, a table or a `Sealed` in it is a
/// compile error.
///
/// | type | JSON |
/// |---|---|
/// | `Unit` | `null` |
/// | `Bool`, `Int`, `Float`, `String` | `true`, `1`, `1.5`, `"text"` |
/// | a list, an array or a tuple | `[1,2]` |
/// | `Option a` | `null`, or the value; `[value]` if `a` is `Unit` or an `Option` |
/// | a record type with one constructor | `{"name":"Ada","age":36}` |
/// | a constructor without fields | `"Red"` |
/// | any other constructor | `{"Rect":[1.0,2.0]}`, or for a record `{"Circle":{"radius":1.0}}` |

/// The value as JSON without spaces. It fails on a `Float` that is infinite or not a number.
///
///     data User = User { name : String, age : Int };
///     println (Json.encode [User "Ada" 36]) // prints: [{"name":"Ada","age":36}]
pub encode : a -> String = %json_encode;

/// Reads a value of the expected type, as in `(Json.decode text : Result User String)` or `Json.decode @User text`.
/// An error gives the line and column of bad JSON, or the path to a value of the wrong type: `at $.tags[2]:
/// expected a string, found null`.
///
/// A record ignores fields that it does not have, takes the last of two with one name, and has `None` for an absent
/// field of an `Option` type. A `List (String, a)` also reads the members of an object. Half of a surrogate pair
/// becomes U+FFFD.
///
///     Json.decode @(List Int) "[1, 2]" // => Ok [1, 2]
pub decode : String -> Result a String = %json_decode;
