/// IEEE binary64 numbers. Angles are in radians.

/// Half the circumference of a circle of radius 1.
pub pi : Float = 3.141592653589793;

/// The base of the natural logarithm.
pub e : Float = 2.718281828459045;

/// The greatest finite `Float`.
pub maxValue : Float = 1.7976931348623157e308;

/// Whether it is not a number, as `0.0 / 0.0` is not.
pub isNaN : Float -> Bool = \x. x != x;

/// Whether it is infinite, as `1.0 / 0.0` is.
pub isInfinite : Float -> Bool = \x. abs x > maxValue;

/// -1, 0 or 1, as the first number is less than, equal to or greater than the second. A NaN is the greatest.
pub compare : Float -> Float -> Int = %compare;

/// The lesser number, or a NaN if either is one.
pub min : Float -> Float -> Float = \a b. if a <= b or isNaN a then a else b;

/// The greater number, or a NaN if either is one.
pub max : Float -> Float -> Float = \a b. if a >= b or isNaN a then a else b;

/// `clamp low high x` is the number from `low` to `high` that is nearest to `x`.
pub clamp : Float -> Float -> Float -> Float = \low high x. max low (min high x);

/// The number without its sign.
pub abs : Float -> Float = \x. if x <= 0.0 then 0.0 - x else x;

/// The sum of the numbers, added from first to last.
pub sum : List Float -> Float = \numbers. List.foldl (\total number. total + number) 0.0 numbers;

/// The nearest `Float`.
pub fromInt : Int -> Float = %int_to_float;

/// Rounds towards zero. In every rounding, a number past the range of `Int` gives its nearer end, and a NaN gives 0.
pub truncate : Float -> Int = %float_to_int;

/// The same as `truncate`.
pub toInt : Float -> Int = %float_to_int;

/// Rounds down.
pub floor : Float -> Int = \x.
  let { whole = truncate x } if fromInt whole > x and whole != Int.minValue then whole - 1 else whole end;

/// Rounds up.
pub ceiling : Float -> Int = \x.
  let { whole = truncate x } if fromInt whole < x and whole != Int.maxValue then whole + 1 else whole end;

/// Rounds to the nearest, and a half away from zero.
pub round : Float -> Int = \x.
  let { fraction = x - fromInt (truncate x) }
    if fraction >= 0.5 then ceiling x else if fraction <= -0.5 then floor x else truncate x
  end;

/// The square root.
pub sqrt : Float -> Float = %float_sqrt;

/// `pow 2.0 0.5` is the square root of two.
pub pow : Float -> Float -> Float = %float_pow;

/// `e` to this power.
pub exp : Float -> Float = %float_exp;

/// The natural logarithm.
pub log : Float -> Float = %float_log;

/// `logBase 2.0 8.0` is 3.0.
pub logBase : Float -> Float -> Float = \base x. log x / log base;

/// The sine.
pub sin : Float -> Float = %float_sin;

/// The cosine.
pub cos : Float -> Float = %float_cos;

/// The tangent.
pub tan : Float -> Float = %float_tan;

/// The angle with this sine.
pub asin : Float -> Float = %float_asin;

/// The angle with this cosine.
pub acos : Float -> Float = %float_acos;

/// The angle with this tangent.
pub atan : Float -> Float = \x. atan2 x 1.0;

/// `atan2 y x` is the angle of the point `(x, y)`, from `-pi` to `pi`.
pub atan2 : Float -> Float -> Float = %float_atan2;

/// The shortest text that reads back as this number.
pub toString : Float -> String = %show;

/// With this many digits after the point, from 0 to 100: `toFixed 2 pi` is `"3.14"`. A tie goes to the even digit.
pub toFixed : Int -> Float -> String = %float_to_fixed;

/// As `String.toFloat`.
pub fromString : String -> Option Float = %string_to_float;
