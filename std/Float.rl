/// IEEE binary64 numbers. Angles are in radians.

// # Constants

/// Half the circumference of a circle of radius 1.
///
///     Float.toFixed 4 Float.pi // => "3.1416"
pub pi : Float = 3.141592653589793;

/// The base of the natural logarithm.
///
///     Float.toFixed 4 Float.e // => "2.7183"
pub e : Float = 2.718281828459045;

/// The greatest finite `Float`.
///
///     Float.maxValue * 2.0 // => Infinity
pub maxValue : Float = 1.7976931348623157e308;

// # Testing and comparing

/// Whether it is not a number, as `0.0 / 0.0` is not.
///
///     Float.isNaN (0.0 / 0.0) // => True
pub isNaN : Float -> Bool = \x. x != x;

/// Whether it is infinite, as `1.0 / 0.0` is.
///
///     Float.isInfinite (-1.0 / 0.0) // => True
pub isInfinite : Float -> Bool = \x. abs x > maxValue;

/// -1, 0 or 1, as the first number is less than, equal to or greater than the second. A NaN is the greatest.
///
///     Float.compare 1.5 2.5 // => -1
pub compare : Float -> Float -> Int = %compare;

/// The lesser number, or a NaN if either is one.
///
///     Float.min 1.5 2.5 // => 1.5
pub min : Float -> Float -> Float = \a b. if a <= b or isNaN a then a else b;

/// The greater number, or a NaN if either is one.
///
///     Float.max 1.5 2.5 // => 2.5
pub max : Float -> Float -> Float = \a b. if a >= b or isNaN a then a else b;

/// `clamp low high x` is the number from `low` to `high` that is nearest to `x`.
///
///     Float.clamp 0.0 1.0 1.5 // => 1.0
pub clamp : Float -> Float -> Float -> Float = \low high x. max low (min high x);

// # Arithmetic

/// The number without its sign.
///
///     Float.abs (-1.5) // => 1.5
pub abs : Float -> Float = \x. if x <= 0.0 then 0.0 - x else x;

/// The sum of the numbers, added from first to last.
///
///     Float.sum [0.5, 2.0] // => 2.5
pub sum : List Float -> Float = \numbers. List.foldl (\total number. total + number) 0.0 numbers;

// # Rounding and whole numbers

/// The nearest `Float`.
///
///     Float.fromInt 3 / 2.0 // => 1.5
pub fromInt : Int -> Float = %int_to_float;

/// Rounds towards zero. In every rounding, a number past the range of `Int` gives its nearer end, and a NaN gives 0.
///
///     Float.truncate (-2.7) // => -2
pub truncate : Float -> Int = %float_to_int;

/// The same as `truncate`.
///
///     Float.toInt 2.7 // => 2
pub toInt : Float -> Int = %float_to_int;

/// Rounds down.
///
///     Float.floor (-2.1) // => -3
pub floor : Float -> Int = \x.
  let { whole = truncate x } if fromInt whole > x and whole != Int.minValue then whole - 1 else whole end;

/// Rounds up.
///
///     Float.ceiling 2.1 // => 3
pub ceiling : Float -> Int = \x.
  let { whole = truncate x } if fromInt whole < x and whole != Int.maxValue then whole + 1 else whole end;

/// Rounds to the nearest, and a half away from zero.
///
///     List.map Float.round [2.4, 2.5, -2.5] // => [2, 3, -3]
pub round : Float -> Int = \x.
  let { fraction = x - fromInt (truncate x) }
    if fraction >= 0.5 then ceiling x else if fraction <= -0.5 then floor x else truncate x
  end;

// # Powers and logarithms

/// The square root.
///
///     Float.sqrt 6.25 // => 2.5
pub sqrt : Float -> Float = %float_sqrt;

/// The first number to the power of the second.
///
///     Float.pow 2.0 (-2.0) // => 0.25
pub pow : Float -> Float -> Float = %float_pow;

/// `e` to this power.
///
///     Float.toFixed 3 (Float.exp 2.0) // => "7.389"
pub exp : Float -> Float = %float_exp;

/// The natural logarithm.
///
///     Float.log 1.0 // => 0.0
pub log : Float -> Float = %float_log;

/// The logarithm of the second number to the base of the first.
///
///     Float.round (Float.logBase 2.0 8.0) // => 3
pub logBase : Float -> Float -> Float = \base x. log x / log base;

// # Trigonometry

/// The sine.
///
///     Float.sin (Float.pi / 2.0) // => 1.0
pub sin : Float -> Float = %float_sin;

/// The cosine.
///
///     Float.cos Float.pi // => -1.0
pub cos : Float -> Float = %float_cos;

/// The tangent.
///
///     Float.toFixed 3 (Float.tan (Float.pi / 4.0)) // => "1.000"
pub tan : Float -> Float = %float_tan;

/// The angle with this sine.
///
///     Float.asin 1.0 == Float.pi / 2.0 // => True
pub asin : Float -> Float = %float_asin;

/// The angle with this cosine.
///
///     Float.acos 1.0 // => 0.0
pub acos : Float -> Float = %float_acos;

/// The angle with this tangent.
///
///     Float.toFixed 3 (4.0 * Float.atan 1.0) // => "3.142"
pub atan : Float -> Float = \x. atan2 x 1.0;

/// `atan2 y x` is the angle of the point `(x, y)`, from `-pi` to `pi`.
///
///     Float.atan2 0.0 (-1.0) == Float.pi // => True
pub atan2 : Float -> Float -> Float = %float_atan2;

// # Text

/// The shortest text that reads back as this number.
///
///     Float.toString (0.1 + 0.2) // => "0.30000000000000004"
pub toString : Float -> String = %show;

/// With this many digits after the point, from 0 to 100. A tie goes to the even digit.
///
///     Float.toFixed 2 Float.pi // => "3.14"
pub toFixed : Int -> Float -> String = %float_to_fixed;

/// As `String.toFloat`.
///
///     Float.fromString "2.5" // => Some 2.5
pub fromString : String -> Option Float = %string_to_float;
