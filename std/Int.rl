/// Whole numbers of 64 bits. Arithmetic wraps around.

/// The greatest `Int`.
pub maxValue : Int = 9_223_372_036_854_775_807;

/// The least `Int`.
pub minValue : Int = -9_223_372_036_854_775_808;

/// -1, 0 or 1, as the first number is less than, equal to or greater than the second.
pub compare : Int -> Int -> Int = \a b. if a < b then -1 else if a > b then 1 else 0;

/// The lesser number.
pub min : Int -> Int -> Int = \a b. if a <= b then a else b;

/// The greater number.
pub max : Int -> Int -> Int = \a b. if a >= b then a else b;

/// `clamp low high n` is the number from `low` to `high` that is nearest to `n`.
pub clamp : Int -> Int -> Int -> Int = \low high n. max low (min high n);

/// The number without its sign. That of `minValue` is itself.
pub abs : Int -> Int = \n. if n < 0 then -n else n;

/// -1, 0 or 1.
pub sign : Int -> Int = \n. compare n 0;

/// Whether two divides the number.
pub isEven : Int -> Bool = \n. bitAnd n 1 == 0;

/// Whether two does not divide the number.
pub isOdd : Int -> Bool = \n. bitAnd n 1 == 1;

/// The remainder with the divisor's sign: `modBy 3 (-1)` is 2, where `-1 % 3` is -1.
pub modBy : Int -> Int -> Int = \divisor n.
  let { rest = n % divisor } if rest != 0 and (rest < 0) != (divisor < 0) then rest + divisor else rest end;

/// `pow 2 10` is 1024. A negative exponent fails.
pub pow : Int -> Int -> Int = \base exponent.
  if exponent < 0 then fail "Int.pow needs an exponent that is not negative"
  else if exponent == 0 then 1
  else (if isOdd exponent then base else 1) * pow (base * base) (exponent / 2);

/// The greatest common divisor.
pub gcd : Int -> Int -> Int = \a b. if b == 0 then abs a else gcd b (a % b);

/// The bits that both have.
pub bitAnd : Int -> Int -> Int = %bit_and;

/// The bits that either has.
pub bitOr : Int -> Int -> Int = %bit_or;

/// The bits that just one has.
pub bitXor : Int -> Int -> Int = %bit_xor;

/// Every bit flipped.
pub bitNot : Int -> Int = \n. bitXor n (-1);

shiftedLeft : Int -> Int -> Int = %shift_left;
shiftedRight : Int -> Int -> Int = %shift_right;

/// `shiftLeft 4 1` is 16. The count is taken modulo 64.
pub shiftLeft : Int -> Int -> Int = \count n. shiftedLeft n count;

/// `shiftRight 1 (-8)` is -4: it keeps the sign. The count is taken modulo 64.
pub shiftRight : Int -> Int -> Int = \count n. shiftedRight n count;

/// The nearest `Float`.
pub toFloat : Int -> Float = %int_to_float;

/// The number in decimal.
pub toString : Int -> String = %int_to_string;

/// As `String.toInt`.
pub fromString : String -> Option Int = %string_to_int;

character : Int -> Int -> String -> String = %string_slice;

/// The bits in hexadecimal, without leading zeros: `toHex 255` is `"ff"`, and `toHex (-1)` has sixteen digits.
pub toHex : Int -> String = \n.
  let { digit = bitAnd n 15; higher = bitAnd (shiftRight 4 n) 0x0fffffffffffffff }
    (if higher == 0 then "" else toHex higher) ++ character digit (digit + 1) "0123456789abcdef"
  end;
