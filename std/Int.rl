/// Whole numbers of 64 bits. Arithmetic wraps around.

// # Limits

/// The greatest `Int`.
///
///     Int.maxValue + 1 == Int.minValue // => True
pub maxValue : Int = 9_223_372_036_854_775_807;

/// The least `Int`.
///
///     Int.minValue // => -9223372036854775808
pub minValue : Int = -9_223_372_036_854_775_808;

// # Comparing

/// -1, 0 or 1, as the first number is less than, equal to or greater than the second.
///
///     Int.compare 2 1 // => 1
pub compare : Int -> Int -> Int = \a b. if a < b then -1 else if a > b then 1 else 0;

/// The lesser number.
///
///     Int.min 2 1 // => 1
pub min : Int -> Int -> Int = \a b. if a <= b then a else b;

/// The greater number.
///
///     Int.max 2 1 // => 2
pub max : Int -> Int -> Int = \a b. if a >= b then a else b;

/// `clamp low high n` is the number from `low` to `high` that is nearest to `n`.
///
///     Int.clamp 0 100 120 // => 100
pub clamp : Int -> Int -> Int -> Int = \low high n. max low (min high n);

// # Arithmetic

/// The number without its sign. That of `minValue` is itself.
///
///     Int.abs (-3) // => 3
pub abs : Int -> Int = \n. if n < 0 then -n else n;

/// -1, 0 or 1.
///
///     List.map Int.sign [-3, 0, 3] // => [-1, 0, 1]
pub sign : Int -> Int = \n. compare n 0;

/// Whether two divides the number.
///
///     Int.isEven 0 // => True
pub isEven : Int -> Bool = \n. bitAnd n 1 == 0;

/// Whether two does not divide the number.
///
///     Int.isOdd (-3) // => True
pub isOdd : Int -> Bool = \n. bitAnd n 1 == 1;

/// The remainder with the sign of the divisor, which comes first.
///
///     (Int.modBy 3 (-1), -1 % 3) // => (2, -1)
pub modBy : Int -> Int -> Int = \divisor n.
  let { rest = n % divisor } if rest != 0 and (rest < 0) != (divisor < 0) then rest + divisor else rest end;

/// The first number to the power of the second. A negative exponent fails.
///
///     Int.pow 2 10 // => 1024
pub pow : Int -> Int -> Int = \base exponent.
  if exponent < 0 then fail "Int.pow needs an exponent that is not negative"
  else if exponent == 0 then 1
  else (if isOdd exponent then base else 1) * pow (base * base) (exponent / 2);

/// The greatest common divisor.
///
///     Int.gcd 12 18 // => 6
pub gcd : Int -> Int -> Int = \a b. if b == 0 then abs a else gcd b (a % b);

// # Loops

/// Calls the function on each number from the first up to, but without, the second.
///
///     Int.each 1 4 (\n. println (show n)) // prints: 1 2 3
pub each : Int -> Int -> (Int -> Unit) -> Unit = \from below f.
  if from < below then do { f from; each (from + 1) below f };

// # Bits

/// The bits that both have.
///
///     Int.bitAnd 12 10 // => 8
pub bitAnd : Int -> Int -> Int = %bit_and;

/// The bits that either has.
///
///     Int.bitOr 12 10 // => 14
pub bitOr : Int -> Int -> Int = %bit_or;

/// The bits that just one has.
///
///     Int.bitXor 12 10 // => 6
pub bitXor : Int -> Int -> Int = %bit_xor;

/// Every bit flipped.
///
///     Int.bitNot 0 // => -1
pub bitNot : Int -> Int = \n. bitXor n (-1);

shiftedLeft : Int -> Int -> Int = %shift_left;
shiftedRight : Int -> Int -> Int = %shift_right;

/// Moves the bits up by a count, which comes first and is taken modulo 64.
///
///     Int.shiftLeft 4 1 // => 16
pub shiftLeft : Int -> Int -> Int = \count n. shiftedLeft n count;

/// Moves the bits down by a count, which comes first and is taken modulo 64. It keeps the sign.
///
///     Int.shiftRight 1 (-8) // => -4
pub shiftRight : Int -> Int -> Int = \count n. shiftedRight n count;

// # Converting

/// The nearest `Float`.
///
///     Int.toFloat 3 // => 3.0
pub toFloat : Int -> Float = %int_to_float;

/// The number in decimal.
///
///     Int.toString 42 // => "42"
pub toString : Int -> String = %int_to_string;

/// As `String.toInt`.
///
///     Int.fromString "42" // => Some 42
pub fromString : String -> Option Int = %string_to_int;

character : Int -> Int -> String -> String = %string_slice;

/// The bits in hexadecimal, without leading zeros.
///
///     (Int.toHex 255, Int.toHex (-1)) // => ("ff", "ffffffffffffffff")
pub toHex : Int -> String = \n.
  let { digit = bitAnd n 15; higher = bitAnd (shiftRight 4 n) 0x0fffffffffffffff }
    (if higher == 0 then "" else toHex higher) ++ character digit (digit + 1) "0123456789abcdef"
  end;
