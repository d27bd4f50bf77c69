main = do {
  let buffer = Buffer.empty ();
  let pieces =
    List.initialize 2100 (\n. if n % 3 == 0 then "é😀" else String.repeat (n % 11) (show n));
  List.each (\piece. Buffer.add piece buffer) pieces;
  let first = Buffer.toString buffer;
  Buffer.addLine "" buffer;
  (first == String.concat pieces, Buffer.toString buffer == first ++ "\n", buffer)
};
