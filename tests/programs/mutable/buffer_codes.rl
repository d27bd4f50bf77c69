// Texts of every length end at every offset of a word, and a stored buffer goes on where it stopped.
store log : Buffer {server} = Buffer.empty ();

note : String -server-> String = \text. do {
  Buffer.add text log;
  Result.attempt (\_. do {
    Buffer.add "undone" log;
    Buffer.addCode '!' log;
    fail "no"
  });
  Buffer.addCode ';' log;
  Buffer.toString log
};

main = do {
  let (buffer, expected) = (Buffer.empty (), ref "");
  let codes = ['a', 0, 0x7f, 0x80, 'é', 0x1f600, -1, 0xd800, 0x110000];
  Int.each 0 40 (\n. do {
    let (text, code) = (
      String.take n "0123456789abcdefghijklmnopqrstuvwxyz+-*/",
      Option.withDefault 0 (List.get (n % 9) codes)
    );
    Buffer.add text buffer;
    Buffer.addCode code buffer;
    Buffer.add "" buffer;
    Buffer.add "nine long" buffer;
    expected := !expected ++ text ++ String.fromCodes [code] ++ "nine long";
    if Buffer.toString buffer != !expected then fail "it differs after \{n}"
  });
  let before = (Buffer.length buffer, Buffer.isEmpty buffer);
  Buffer.clear buffer;
  (before, Buffer.isEmpty buffer, note "one", note "twö")
};
