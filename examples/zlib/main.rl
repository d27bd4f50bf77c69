// The client compresses a text with zlib, and the server unpacks it and checks its sum.

import Zlib;

receive : server: Int -> Bytes -> String = \sum packed. do {
  let text = Zlib.uncompress 100_000 packed;
  if Zlib.crc32 0 text == sum then "\{Bytes.length text} bytes arrived whole"
  else "the sum is wrong"
};

main = do {
  let text = Bytes.fromString (String.repeat 1000 "123456789");
  let packed = Zlib.compress text;
  println "the sum of 123456789 is \{Zlib.crc32 0 (Bytes.slice 0 9 text)}";
  println "packed to less than a hundredth: \{Bytes.length packed < 90}";
  println (receive (Zlib.crc32 0 text) packed);
  println (show (try (\_. receive 0 (Bytes.slice 0 20 packed))))
};
