// Every function of String. Indices count code points.
say : a -> Unit = \value. println (show value);
mixed : String = "aé\u{1D56C}z";

main = do {
  say (String.length mixed, String.isEmpty "", String.compare "\u{FFFD}" "\u{1D56C}", String.reverse mixed);
  say (String.slice 1 3 mixed, String.slice (-5) 1 mixed, String.slice 3 1 mixed, String.slice Int.minValue Int.maxValue mixed);
  say (String.take 2 mixed, String.drop 2 mixed, String.takeEnd 1 mixed, String.dropEnd 1 mixed, String.takeEnd 9 "a");
  say (String.split "," "a,,b,", String.split "" mixed, String.split "," "", String.split "" "", String.split "aa" "aaa");
  say (String.join ", " ["a", "b"], String.join "," [], String.concat ["a", "b"], String.words " a\u{a0}b\t\nc ");
  say (String.lines "a\r\n\nb\r", String.lines "a\n", String.lines "");
  say (String.contains "" "", String.contains "x" mixed, String.indexOf "z" mixed, String.indexOf "x" mixed);
  say (String.startsWith "aé" mixed, String.endsWith "a" mixed, String.replace "a" "$&" "banana", String.replace "" "x" "ab");
  say (String.trim " \u{85}a b\n", String.trimStart " a ", String.trimEnd " a ", String.toUpper "straße", String.toLower "ÀΣ");
  say (String.repeat 3 "ab", String.padLeft 3 "0" "7", String.padRight 4 "xy" "a", String.padLeft 1 "0" "abc", String.padLeft 3 "" "a");
  say (String.toList "ab", String.toCodes mixed, String.fromCodes [104, -1, 0xD800, 0x110000, 0x1D56C]);
  say (List.map String.toInt ["-12", "+7", "", " 1", "1_0", "0x1", "9223372036854775808", "-9223372036854775808"]);
  say (List.map String.toFloat ["1", "-1.5e3", ".5", "5.", "inf", "nan", "NaN", "-Infinity", "", "1e", "1e999"]);
  say (String.fromInt (-3), String.fromFloat 0.1)
}
