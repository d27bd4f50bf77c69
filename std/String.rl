/// Unicode text. Lengths and indices count code points from 0, and take time in proportion to their size.

position : String -> String -> Int = %string_index_of;

// # Measuring and comparing

/// The number of code points.
///
///     String.length "café" // => 4
pub length : String -> Int = %string_length;

/// Whether the text is `""`.
///
///     String.isEmpty " " // => False
pub isEmpty : String -> Bool = \text. text == "";

/// -1, 0 or 1, as the first text is less than, equal to or greater than the second.
///
///     String.compare "Z" "a" // => -1
pub compare : String -> String -> Int = %compare;

// # Cutting

/// From the first index up to, but without, the second. An index outside the text stands for its nearer end.
///
///     String.slice 1 3 "café" // => "af"
pub slice : Int -> Int -> String -> String = %string_slice;

/// The first code points, or all if there are fewer.
///
///     String.take 2 "café" // => "ca"
pub take : Int -> String -> String = \count text. slice 0 count text;

/// What `take` leaves.
///
///     String.drop 2 "café" // => "fé"
pub drop : Int -> String -> String = \count text. slice count Int.maxValue text;

/// The last code points, or all if there are fewer.
///
///     String.takeEnd 1 "café" // => "é"
pub takeEnd : Int -> String -> String = \count text. drop (length text - Int.max 0 count) text;

/// What `takeEnd` leaves.
///
///     String.dropEnd 1 "café" // => "caf"
pub dropEnd : Int -> String -> String = \count text. take (length text - Int.max 0 count) text;

// # Splitting and joining

/// The parts between the separators. An empty separator gives each code point.
///
///     String.split "," "a,,b" // => ["a", "", "b"]
pub split : String -> String -> List String = %string_split;

/// The texts with the separator between each two. It takes time in proportion to the result.
///
///     String.join ", " ["a", "b"] // => "a, b"
pub join : String -> List String -> String = %string_join;

/// The texts one after another.
///
///     String.concat ["tea", "pot"] // => "teapot"
pub concat : List String -> String = \parts. join "" parts;

/// The parts between runs of white space.
///
///     String.words " a  b\n" // => ["a", "b"]
pub words : String -> List String = %string_words;

/// The lines without their `\n` or `\r\n`. The last line needs no ending.
///
///     String.lines "a\r\n\nb\n" // => ["a", "", "b"]
pub lines : String -> List String = \text. endedLines (split "\n" text);

endedLines : List String -> List String = \parts.
  case parts {
    [] => [];
    [rest] => if rest == "" then [] else [rest];
    line :: rest => (if endsWith "\r" line then dropEnd 1 line else line) :: endedLines rest;
  };

// # Searching

/// Whether the first text stands somewhere in the second.
///
///     String.contains "pot" "teapots" // => True
pub contains : String -> String -> Bool = \part text. position part text >= 0;

/// Where the first text first stands in the second.
///
///     String.indexOf "pot" "teapots" // => Some 3
pub indexOf : String -> String -> Option Int = \part text.
  case position part text { -1 => None; index => Some index };

/// What is before and after the place where the first text first stands in the second.
///
///     String.splitOnce "=" "a=b=c" // => Some ("a", "b=c")
pub splitOnce : String -> String -> Option (String, String) = \part text.
  case position part text { -1 => None; index => Some (take index text, drop (index + length part) text) };

/// Whether the second text starts with the first.
///
///     String.startsWith "tea" "teapot" // => True
pub startsWith : String -> String -> Bool = %string_starts_with;

/// Whether the second text ends with the first.
///
///     String.endsWith ".rl" "main.rl" // => True
pub endsWith : String -> String -> Bool = %string_ends_with;

/// `replace old new text` replaces every `old`, from left to right. An empty `old` changes nothing.
///
///     String.replace "-" "/" "2026-01-31" // => "2026/01/31"
pub replace : String -> String -> String -> String = \old new text.
  if old == "" then text else join new (split old text);

// # Tidying

/// Without white space at either end.
///
///     String.trim " a b\n" // => "a b"
pub trim : String -> String = \text. trimStart (trimEnd text);

/// Without white space at the start.
///
///     String.trimStart " a " // => "a "
pub trimStart : String -> String = %string_trim_start;

/// Without white space at the end.
///
///     String.trimEnd " a " // => " a"
pub trimEnd : String -> String = %string_trim_end;

/// In capitals, by Unicode's rules for no particular language.
///
///     String.toUpper "Straße" // => "STRASSE"
pub toUpper : String -> String = %string_to_upper;

/// In small letters, by Unicode's rules for no particular language.
///
///     String.toLower "École" // => "école"
pub toLower : String -> String = %string_to_lower;

// # Repeating and padding

/// The text this many times.
///
///     String.repeat 3 "ab" // => "ababab"
pub repeat : Int -> String -> String = \count text. concat (List.repeat count text);

/// The code points from last to first.
///
///     String.reverse "café" // => "éfac"
pub reverse : String -> String = \text. fromCodes (List.reverse (toCodes text));

/// Fills up to a length on the left. A text that is long enough stays as it is.
///
///     String.padLeft 3 "0" "7" // => "007"
pub padLeft : Int -> String -> String -> String = \width filler text. padding width filler text ++ text;

/// Fills up to a length on the right.
///
///     String.padRight 3 "." "a" // => "a.."
pub padRight : Int -> String -> String -> String = \width filler text. text ++ padding width filler text;

padding : Int -> String -> String -> String = \width filler text.
  let { missing = Int.max 0 width - length text } take missing (repeat missing filler) end;

// # Code points

/// Each code point as a text of its own.
///
///     String.toList "né" // => ["n", "é"]
pub toList : String -> List String = \text. split "" text;

/// The number of each code point.
///
///     String.toCodes "né" // => [110, 233]
pub toCodes : String -> List Int = %string_to_codes;

/// The text of these code points. A number that is none gives U+FFFD.
///
///     String.fromCodes [110, 233] // => "né"
pub fromCodes : List Int -> String = %string_from_codes;

// # Numbers

/// Reads decimal digits, perhaps after a sign. Anything else, or a number past the range of `Int`, gives `None`.
///
///     List.map String.toInt ["-12", "1.5", " 1"] // => [Some (-12), None, None]
pub toInt : String -> Option Int = %string_to_int;

/// Reads a decimal number such as `-1.5e3`, or `NaN`, `Infinity` or `-Infinity`.
///
///     String.toFloat "-1.5e3" // => Some (-1500.0)
pub toFloat : String -> Option Float = %string_to_float;

/// The number in decimal.
///
///     String.fromInt 42 // => "42"
pub fromInt : Int -> String = %int_to_string;

/// The shortest text that reads back as this number.
///
///     String.fromFloat 2.0 // => "2.0"
pub fromFloat : Float -> String = %show;
