// Int and Float, at the ends of their ranges too.
say : a -> Unit = \value. println (show value);

main = do {
  let nan = 0.0 / 0.0;
  let infinity = 1.0 / 0.0;
  say (Int.maxValue + 1 == Int.minValue, Int.compare Int.minValue 1, Int.min 1 2, Int.max 1 2, Int.clamp 0 9 12);
  say (Int.abs (-4), Int.sign (-4), Int.isEven (-4), Int.isOdd (-3), Int.modBy 3 (-1), Int.modBy (-3) 1, Int.gcd 12 (-18));
  say (Int.pow 2 10, Int.pow 0 0, Int.pow 2 64, try (\_. Int.pow 2 (-1)));
  say (Int.bitAnd 6 3, Int.bitOr 6 3, Int.bitXor 6 3, Int.bitNot 0, Int.shiftLeft 4 1, Int.shiftRight 1 (-8), Int.shiftLeft 65 1);
  say (Int.toFloat 3, Int.toString (-3), Int.fromString "42", List.map Int.toHex [0, 255, 4096, -1]);
  say (Float.isNaN nan, Float.isInfinite (-infinity), Float.isInfinite nan, Float.compare nan infinity, Float.compare 0.0 (-0.0));
  say (Float.min 1.0 nan, Float.max 1.0 2.0, Float.clamp 0.0 1.0 1.5, Float.abs (-0.0), Float.abs (-2.5), Float.sum [0.5, 0.25]);
  List.each (\x. say (Float.truncate x, Float.floor x, Float.ceiling x, Float.round x))
    [2.5, -2.5, 0.49999999999999994, -3.0, 1e30, -1e30, nan];
  say (Float.sqrt 2.0, Float.pow 2.0 10.0, Float.exp 0.0, Float.log 1.0, Float.sqrt (-1.0));
  say (List.map (Float.toFixed 6) [Float.sin 1.0, Float.cos 1.0, Float.tan 1.0, Float.asin 0.5, Float.acos 0.5, Float.atan 1.0]);
  say (List.map (Float.toFixed 3) [Float.atan2 1.0 (-1.0), Float.logBase 2.0 8.0, Float.pi, Float.e, -0.0001, 1e21, infinity]);
  say (Float.toFixed 0 2.5, Float.toFixed 0 3.5, Float.toFixed 2 0.125, Float.toFixed (-1) 1.2);
  say (Float.toString 1e16, 1e15, 0.0001, 0.00001, Float.maxValue, Float.fromString "2.5", Float.fromInt 2, Float.toInt 2.9)
}
