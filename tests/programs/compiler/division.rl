// Division at its edges, by variables and by constants.
// exit: 1
// stderr: division.rl:8:
least = -9223372036854775807 - 1;
main = do {
  println (show (List.map (\d. try (\_. (least / d, least % d, -7 / d, -7 % d))) [-1, 0, 1, 2, -2]));
  println (show (List.map (\n. (n / 8, n % 8, n / -7, n % -7, n / -1)) [least, -9, 9]));
  1 % (least - least)
}
