/// JSON text (RFC 8259), directed by types. A type with a function, a reference, a table or a `Sealed` in it is a
/// compile error.
///
/// | type | JSON |
/// |---|---|
/// | `Unit` | `null` |
/// | `Bool`, `Int`, `Float`, `String` | `true`, `1`, `1.5`, `"text"` |
/// | `Bytes`, `Time` | `"SGk="` in Base64, and `"2026-01-31T09:05:00.120Z"` |
/// | a list, an array, a set or a tuple | `[1,2]` |
/// | `Map String a` | `{"a":1,"b":2}` |
/// | any other map | `[[1,"one"],[2,"two"]]` |
/// | `Option a` | `null`, or the value; `[value]` if `a` is `Unit` or an `Option` |
/// | a record type with one constructor | `{"name":"Ada","age":36}` |
/// | a constructor without fields | `"Red"` |
/// | any other constructor | `{"Rect":[1.0,2.0]}`, or for a record `{"Circle":{"radius":1.0}}` |
///
/// A string after the name of a field or a constructor is its name in JSON:
///
///     data State = Open "open" | Closed "closed";
///     data Issue = Issue { kind "type" : String, state : State };
///     println (Json.encode (Issue "bug" Open)) // prints: {"type":"bug","state":"open"}

// # Writing and reading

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
/// becomes U+FFFD. A map or a set takes its entries in any order, and the last of two with one key. A map also reads
/// the tree that rpcc 0.1 wrote for it.
///
///     Json.decode @(List Int) "[1, 2]" // => Ok [1, 2]
pub decode : String -> Result a String = %json_decode;

// # JSON of any form

/// Any JSON, as a whole text or as a field. A number is an `Integer` if it has no fraction or exponent and fits an
/// `Int`. Members keep their order and their repeats. `Some Null` is written as `null`, so it is read as `None`.
///
///     Json.decode @Json.Value "{\"a\": [1, 2.5, null]}"
///     // => Ok (Members [("a", Items [Integer 1, Number 2.5, Null])])
pub data Value
  = Null
  | Boolean Bool
  | Integer Int
  | Number Float
  | Text String
  | Items (List Value)
  | Members (List (String, Value));

/// The last member with this name, if the value is an object that has one.
///
///     Json.member "a" (Json.Members [("a", Json.Integer 1)]) // => Some (Integer 1)
pub member : String -> Value -> Option Value = \name value.
  case value { Members members => List.lookup name (List.reverse members); _ => None };

// # Absent members

/// A record's field whose member may be absent. With an `Option` inside, it tells an absent member from `null`, as
/// an update must. Anywhere but in a record, it is written as an `Option` is.
///
///     data Update = Update { bio : Json.Field (Option String) };
///     List.map (Json.decode @Update) ["{}", "{\"bio\": null}"]
///     // => [Ok (Update { bio = Absent }), Ok (Update { bio = Present None })]
pub data Field a = Absent | Present a;

/// The field's value, or the default if it is absent.
///
///     Json.withDefault "old" Json.Absent // => "old"
pub withDefault : a -> Field a -> a = \default field. case field { Present value => value; Absent => default };

/// The field's value, if it is present.
///
///     Json.toOption (Json.Present 1) // => Some 1
pub toOption : Field a -> Option a = \field. case field { Present value => Some value; Absent => None };
