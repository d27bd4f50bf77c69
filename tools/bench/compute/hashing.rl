// Hash tables: counts by word, and a memo of Collatz lengths by number.
countWords : Int -> Int = \words. do {
  let (counts, seed) = (HashMap.empty (), ref 1);
  Int.each 0 words (\_. do {
    seed := !seed * 48271 % 2147483647;
    let word = "word" ++ Int.toString (!seed % 20000);
    HashMap.put word (Option.withDefault 0 (HashMap.get word counts) + 1) counts
  });
  List.foldl (\sum (word, count). sum + String.length word * count * count) 0 (HashMap.toList counts)
};

longestChain : Int -> Int = \below. do {
  let (memo, longest) = (HashMap.empty (), ref 0);
  let length = \n. if n == 1 then 1 else case HashMap.get n memo {
    Some known => known;
    None => do { let found = 1 + length (if n % 2 == 0 then n / 2 else 3 * n + 1); HashMap.put n found memo; found }
  };
  Int.each 1 below (\n. longest := Int.max !longest (length n));
  !longest + HashMap.size memo
};

main : Int = countWords 2000000 + longestChain 400000
