/// Immutable sequences of bytes, indexed from 0. A byte is an `Int` from 0 to 255. `length`, `at` and `slice` take
/// constant time. Bytes are ordered as words in a dictionary, and their JSON is a string of Base64.

// All other values come from primitives, in a layout of each back end's own. So nothing may match on this type.

/// A slice keeps all of its source in memory, but only its own bytes go to the other tier or into a store.
pub opaque data Bytes = Empty;

uncheckedAt : Int -> Bytes -> Int = %bytes_at;
uncheckedSlice : Int -> Int -> Bytes -> Bytes = %bytes_slice;
uncheckedFromList : List Int -> Bytes = %bytes_from_list;

// # Making bytes

/// No bytes.
///
///     Bytes.length Bytes.empty // => 0
pub empty : Bytes = Empty;

/// These bytes. It fails on a number that is not from 0 to 255.
///
///     Bytes.toHex (Bytes.fromList [1, 255]) // => "01ff"
///     Bytes.fromList [256] // fails: 256 is not a byte
pub fromList : List Int -> Bytes = \numbers.
  case List.find (\number. number < 0 or number > 255) numbers {
    None => uncheckedFromList numbers;
    Some number => fail "\{number} is not a byte";
  };

/// The parts one after another.
///
///     Bytes.concat [Bytes.fromList [1], Bytes.fromList [2, 3]] // => Bytes.fromList [1, 2, 3]
pub concat : List Bytes -> Bytes = %bytes_concat;

/// The first bytes followed by the second.
///
///     Bytes.append (Bytes.fromList [1]) (Bytes.fromList [2]) // => Bytes.fromList [1, 2]
pub append : Bytes -> Bytes -> Bytes = \front back. concat [front, back];

// # Reading bytes

/// The number of bytes.
///
///     Bytes.length (Bytes.fromString "café") // => 5
pub length : Bytes -> Int = %bytes_length;

/// Whether there are no bytes.
///
///     Bytes.isEmpty (Bytes.fromString "") // => True
pub isEmpty : Bytes -> Bool = \bytes. length bytes == 0;

hasIndex : Int -> Bytes -> Bool = \index bytes. index >= 0 and index < length bytes;

/// The byte at an index, if there is one.
///
///     Bytes.get 2 (Bytes.fromList [4, 5]) // => None
pub get : Int -> Bytes -> Option Int = \index bytes.
  if hasIndex index bytes then Some (uncheckedAt index bytes) else None;

/// The byte at an index. It fails if there is none.
///
///     Bytes.at 1 (Bytes.fromList [4, 5]) // => 5
///     Bytes.at 2 (Bytes.fromList [4, 5]) // fails: index 2 is outside bytes of length 2
pub at : Int -> Bytes -> Int = \index bytes.
  if hasIndex index bytes then uncheckedAt index bytes
  else fail "index \{index} is outside bytes of length \{length bytes}";

/// The bytes, from first to last.
///
///     Bytes.toList (Bytes.fromString "né") // => [110, 195, 169]
pub toList : Bytes -> List Int = \bytes. foldr (\byte rest. byte :: rest) [] bytes;

/// As `List.foldl`.
///
///     Bytes.foldl (\number byte. number * 256 + byte) 0 (Bytes.fromList [1, 2]) // => 258
pub foldl : (b -> Int -> b) -> b -> Bytes -> b = \f start bytes. foldUp f start 0 (length bytes) bytes;

foldUp : (b -> Int -> b) -> b -> Int -> Int -> Bytes -> b = \f state index stop bytes.
  if index == stop then state else foldUp f (f state (uncheckedAt index bytes)) (index + 1) stop bytes;

/// As `List.foldr`.
///
///     Bytes.foldr (\byte number. number * 256 + byte) 0 (Bytes.fromList [1, 2]) // => 513
pub foldr : (Int -> b -> b) -> b -> Bytes -> b = \f start bytes. foldDown f start (length bytes - 1) bytes;

foldDown : (Int -> b -> b) -> b -> Int -> Bytes -> b = \f state index bytes.
  if index < 0 then state else foldDown f (f (uncheckedAt index bytes) state) (index - 1) bytes;

// # Cutting

/// From the first index up to, but without, the second. An index outside the bytes stands for their nearer end.
///
///     Bytes.slice 1 9 (Bytes.fromList [4, 5, 6]) // => Bytes.fromList [5, 6]
pub slice : Int -> Int -> Bytes -> Bytes = \from to bytes.
  let { stop = Int.clamp 0 (length bytes) to } uncheckedSlice (Int.clamp 0 stop from) stop bytes end;

/// The first bytes, or all if there are fewer.
///
///     Bytes.take 1 (Bytes.fromList [4, 5]) // => Bytes.fromList [4]
pub take : Int -> Bytes -> Bytes = \count bytes. slice 0 count bytes;

/// What `take` leaves.
///
///     Bytes.drop 1 (Bytes.fromList [4, 5]) // => Bytes.fromList [5]
pub drop : Int -> Bytes -> Bytes = \count bytes. slice count Int.maxValue bytes;

/// The parts between the separators. An empty separator cuts nothing.
///
///     Bytes.split (Bytes.fromList [0]) (Bytes.fromList [1, 0, 2]) // => [Bytes.fromList [1], Bytes.fromList [2]]
pub split : Bytes -> Bytes -> List Bytes = \separator bytes.
  case indexOf separator bytes {
    Some index if not (isEmpty separator) =>
      take index bytes :: split separator (drop (index + length separator) bytes);
    _ => [bytes];
  };

// # Searching

/// Whether the second bytes start with the first.
///
///     Bytes.startsWith (Bytes.fromString "GIF") (Bytes.fromString "GIF89a") // => True
pub startsWith : Bytes -> Bytes -> Bool = \part bytes. take (length part) bytes == part;

/// Whether the second bytes end with the first.
///
///     Bytes.endsWith (Bytes.fromList [10]) (Bytes.fromString "line\n") // => True
pub endsWith : Bytes -> Bytes -> Bool = \part bytes. drop (length bytes - length part) bytes == part;

/// Where the first bytes first stand in the second. At worst it takes time in proportion to both lengths multiplied.
///
///     Bytes.indexOf (Bytes.fromString "pot") (Bytes.fromString "teapots") // => Some 3
pub indexOf : Bytes -> Bytes -> Option Int = \part bytes.
  case get 0 part { None => Some 0; Some first => search first part 0 (length bytes - length part) bytes };

search : Int -> Bytes -> Int -> Int -> Bytes -> Option Int = \first part index last bytes.
  if index > last then None
  else if uncheckedAt index bytes == first and startsWith part (drop index bytes) then Some index
  else search first part (index + 1) last bytes;

// # Text

/// The text's UTF-8.
///
///     Bytes.fromString "é" // => Bytes.fromList [195, 169]
pub fromString : String -> Bytes = %bytes_from_string;

/// The text, if the bytes are UTF-8.
///
///     List.map Bytes.toString [Bytes.fromList [195, 169], Bytes.fromList [195]] // => [Some "é", None]
pub toString : Bytes -> Option String = %bytes_to_string;

// # Hex and Base64

/// Two hexadecimal digits for each byte, in small letters.
///
///     Bytes.toHex (Bytes.fromString "Hi\n") // => "48690a"
pub toHex : Bytes -> String = \bytes.
  String.fromCodes (foldr (\byte rest. hexDigit (byte / 16) :: hexDigit (byte % 16) :: rest) [] bytes);

hexDigit : Int -> Int = \value. if value < 10 then '0' + value else 'a' + value - 10;

/// Reads two hexadecimal digits for each byte, in either case.
///
///     List.map Bytes.fromHex ["0aFF", "abc", "0x"] // => [Some (Bytes.fromList [10, 255]), None, None]
pub fromHex : String -> Option Bytes = \text. readHex [] (String.toCodes text);

readHex : List Int -> List Int -> Option Bytes = \done codes.
  case codes {
    [] => Some (uncheckedFromList (List.reverse done));
    high :: low :: rest if hexValue high < 16 and hexValue low < 16 =>
      readHex (hexValue high * 16 + hexValue low :: done) rest;
    _ => None;
  };

// 16 for what is no digit.
hexValue : Int -> Int = \code.
  if code >= '0' and code <= '9' then code - '0'
  else if code >= 'a' and code <= 'f' then code - 'a' + 10
  else if code >= 'A' and code <= 'F' then code - 'A' + 10
  else 16;

/// Base64 (RFC 4648), with padding.
///
///     Bytes.toBase64 (Bytes.fromString "foob") // => "Zm9vYg=="
pub toBase64 : Bytes -> String = %bytes_to_base64;

/// Reads Base64, with all its padding or none. Anything else gives `None`, white space included.
///
///     List.map Bytes.fromBase64 ["/w==", "/w="] // => [Some (Bytes.fromList [255]), None]
pub fromBase64 : String -> Option Bytes = %bytes_from_base64;

/// Base64 for URLs and file names: with `-` and `_` for `+` and `/`, and without padding.
///
///     Bytes.toBase64Url (Bytes.fromList [251, 255]) // => "-_8"
pub toBase64Url : Bytes -> String = \bytes.
  toBase64 bytes |> String.replace "+" "-" |> String.replace "/" "_" |> String.replace "=" "";

/// Reads what `toBase64Url` writes, also with padding.
///
///     Bytes.fromBase64Url "-_8" // => Some (Bytes.fromList [251, 255])
pub fromBase64Url : String -> Option Bytes = \text.
  if String.contains "+" text or String.contains "/" text then None
  else text |> String.replace "-" "+" |> String.replace "_" "/" |> fromBase64;
