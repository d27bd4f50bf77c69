// Bytes: the test vectors of RFC 4648 and RFC 4231, slices of slices, and bad input.
say : forall a. a -> Unit = \value. println (show value);

text = Bytes.fromString;
times = \count byte. Bytes.fromList (List.repeat count byte);

// The optimiser must not take the one constructor of `Bytes` for all its values.
lastOf : Int -> Bytes -> Bytes = \count bytes.
  if count == 0 then Bytes.empty else if count == 1 then bytes else lastOf (count - 1) (Bytes.drop 1 bytes);

main = do {
  let words = List.map text ["", "f", "fo", "foo", "foob", "fooba", "foobar"];
  say (List.map Bytes.toBase64 words);
  say (List.map Bytes.toHex words);
  say (List.all (\word. Bytes.fromBase64 (Bytes.toBase64 word) == Some word) words);
  say (List.all (\word. Bytes.fromBase64Url (Bytes.toBase64Url word) == Some word) words);
  say (List.filterMap Bytes.fromBase64 ["Z", "Zg=", "Zh==", "Zg===", "=", "Zg==Zg==", "Zm9v\n", "Zm 9v", "-_8", "é"]);
  say (Bytes.fromBase64Url "+/8", List.filterMap Bytes.fromHex ["f", "fg", " 0a", "+1", "éé"]);

  List.each (\(key, message). println (Bytes.toHex (Crypto.hmacSha256 key message))) [
    (times 20 0x0b, text "Hi There"),
    (text "Jefe", text "what do ya want for nothing?"),
    (times 20 0xaa, times 50 0xdd),
    (Bytes.fromList (List.range 1 26), times 50 0xcd),
    (times 131 0xaa, text "Test Using Larger Than Block-Size Key - Hash Key First"),
    (Bytes.empty, Bytes.empty),
  ];
  say (List.map (Crypto.equal (text "ab")) [text "ab", text "bb", text "aa", text "a", text "abc"]);

  let inner = Bytes.fromList (List.range 0 200) |> Bytes.slice 10 150 |> Bytes.drop 20 |> Bytes.take 40;
  say (Bytes.length inner, Bytes.at 0 inner, Bytes.get 39 inner, Bytes.get 40 inner, Bytes.get (-1) inner);
  say (inner == Bytes.fromList (List.range 30 70), Bytes.slice 2 4 inner, Some (Bytes.slice 4 2 inner));
  say (Bytes.slice Int.minValue Int.maxValue inner == inner, Bytes.slice 5 5 inner == Bytes.empty);
  say (List.sort [times 1 200, times 2 0, Bytes.empty, times 1 0, times 1 1]);
  say (Bytes.split (text "--") (text "a--b---") |> List.map Bytes.toString, Bytes.indexOf (text "ab") (text "a"));
  // Overlong, a surrogate, past U+10FFFF, cut short, and a byte-order mark, which stays.
  ["c080", "eda080", "f4908080", "e282", "efbbbf41"]
    |> List.filterMap Bytes.fromHex
    |> List.map (\bytes. Option.map String.toCodes (Bytes.toString bytes))
    |> say;
  say (List.map (\count. lastOf count (Bytes.take 3 inner)) [0, 1, 3]);
  say (try (\_. Bytes.at Int.minValue inner), try (\_. Bytes.fromList [-1]))
}
