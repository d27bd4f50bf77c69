/// Unicode text. Lengths and indices count code points from 0, and take time in proportion to their size.

position : String -> String -> Int = %string_index_of;

/// The number of code points.
pub length : String -> Int = %string_length;

/// Whether the text is `""`.
pub isEmpty : String -> Bool = \text. text == "";

/// -1, 0 or 1, as the first text is less than, equal to or greater than the second.
pub compare : String -> String -> Int = %compare;

/// From the first index up to, but without, the second. An index outside the text stands for its nearer end.
pub slice : Int -> Int -> String -> String = %string_slice;

/// The first code points, or all if there are fewer.
pub take : Int -> String -> String = \count text. slice 0 count text;

/// What `take` leaves.
pub drop : Int -> String -> String = \count text. slice count Int.maxValue text;

/// The last code points, or all if there are fewer.
pub takeEnd : Int -> String -> String = \count text. drop (length text - Int.max 0 count) text;

/// What `takeEnd` leaves.
pub dropEnd : Int -> String -> String = \count text. take (length text - Int.max 0 count) text;

/// `split "," "a,,b"` is `["a", "", "b"]`. An empty separator gives each code point.
pub split : String -> String -> List String = %string_split;

/// `join ", " ["a", "b"]` is `"a, b"`. It takes time in proportion to the result.
pub join : String -> List String -> String = %string_join;

/// The texts one after another.
pub concat : List String -> String = \parts. join "" parts;

/// The parts between runs of white space.
pub words : String -> List String = %string_words;

/// The lines without their `\n` or `\r\n`. The last line needs no ending.
pub lines : String -> List String = \text. endedLines (split "\n" text);

endedLines : List String -> List String = \parts.
  case parts {
    [] => [];
    [rest] => if rest == "" then [] else [rest];
    line :: rest => (if endsWith "\r" line then dropEnd 1 line else line) :: endedLines rest;
  };

/// Whether the first text stands somewhere in the second.
pub contains : String -> String -> Bool = \part text. position part text >= 0;

/// Where the first text first stands in the second.
pub indexOf : String -> String -> Option Int = \part text.
  case position part text { -1 => None; index => Some index };

/// Whether the second text starts with the first.
pub startsWith : String -> String -> Bool = %string_starts_with;

/// Whether the second text ends with the first.
pub endsWith : String -> String -> Bool = %string_ends_with;

/// `replace old new text` replaces every `old`, from left to right. An empty `old` changes nothing.
pub replace : String -> String -> String -> String = \old new text.
  if old == "" then text else join new (split old text);

/// Without white space at either end.
pub trim : String -> String = \text. trimStart (trimEnd text);

/// Without white space at the start.
pub trimStart : String -> String = %string_trim_start;

/// Without white space at the end.
pub trimEnd : String -> String = %string_trim_end;

/// In capitals, by Unicode's rules for no particular language.
pub toUpper : String -> String = %string_to_upper;

/// In small letters, by Unicode's rules for no particular language.
pub toLower : String -> String = %string_to_lower;

/// `repeat 3 "ab"` is `"ababab"`.
pub repeat : Int -> String -> String = \count text. concat (List.repeat count text);

/// The code points from last to first.
pub reverse : String -> String = \text. fromCodes (List.reverse (toCodes text));

/// `padLeft 3 "0" "7"` is `"007"`. A text that is long enough stays as it is.
pub padLeft : Int -> String -> String -> String = \width filler text. padding width filler text ++ text;

/// `padRight 3 "." "a"` is `"a.."`.
pub padRight : Int -> String -> String -> String = \width filler text. text ++ padding width filler text;

padding : Int -> String -> String -> String = \width filler text.
  let { missing = Int.max 0 width - length text } take missing (repeat missing filler) end;

/// Each code point as a text of its own.
pub toList : String -> List String = \text. split "" text;

/// The number of each code point.
pub toCodes : String -> List Int = %string_to_codes;

/// The text of these code points. A number that is none gives U+FFFD.
pub fromCodes : List Int -> String = %string_from_codes;

/// Reads decimal digits, perhaps after a sign. Anything else, or a number past the range of `Int`, gives `None`.
pub toInt : String -> Option Int = %string_to_int;

/// Reads a decimal number such as `-1.5e3`, or `NaN`, `Infinity` or `-Infinity`.
pub toFloat : String -> Option Float = %string_to_float;

/// The number in decimal.
pub fromInt : Int -> String = %int_to_string;

/// The shortest text that reads back as this number.
pub fromFloat : Float -> String = %show;
