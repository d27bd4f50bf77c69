// A match whose decision tree is exponential, so that its last arms are tried one by one.
pick = \bit. case (bit 0, bit 1, bit 2, bit 3, bit 4, bit 5, bit 6, bit 7, bit 8, bit 9, bit 10, bit 11, bit 12, bit 13) {
  (True, _, _, _, _, _, _, True, _, _, _, _, _, _) => 0;
  (_, True, _, _, _, _, _, _, True, _, _, _, _, _) => 1;
  (_, _, True, _, _, _, _, _, _, True, _, _, _, _) => 2;
  (_, _, _, True, _, _, _, _, _, _, True, _, _, _) => 3;
  (_, _, _, _, True, _, _, _, _, _, _, True, _, _) => 4;
  (_, _, _, _, _, True, _, _, _, _, _, _, True, _) => 5;
  (_, _, _, _, _, _, True, _, _, _, _, _, _, True) => 6;
  _ => -1
};

main = List.map (\k. pick (\i. i == k or i == k + 7 or i == 13 - k)) (List.range 0 8)
