/// Pseudo-random numbers from a seed, the same on every back end. Each function gives a value and the generator to
/// use next:
///
///     do { let (first, next) = Random.int 1 7 (Random.seed 7); (first, fst (Random.int 1 7 next)) } // => (2, 1)
///
/// The numbers are those of SplitMix64. One of them gives away all that follow, so for secrets use
/// `Crypto.randomToken` or `Sys.random`.

/// A generator. It is plain data, so it can cross to the other tier or be stored.
pub opaque data Random = Random Int;

// # Making a generator

/// The generator for a seed. For other numbers in each run, use `Random.seed (Sys.random Int.maxValue)`.
///
///     Random.float (Random.seed 1) == Random.float (Random.seed 1) // => True
pub seed : Int -> Random = \number. Random number;

// # Numbers

/// Any `Int`, each as likely.
///
///     Int.toHex (fst (Random.next (Random.seed 0))) // => "e220a8397b1dcdaf"
pub next : Random -> (Int, Random) = \(Random old). do {
  let state = old + 0x9e3779b97f4a7c15;
  let mix = \count bits. Int.bitXor bits (shiftDown count bits);
  (mix 31 (mix 27 (mix 30 state * 0xbf58476d1ce4e5b9) * 0x94d049bb133111eb), Random state)
};

// Unlike `Int.shiftRight`, it fills with zeros.
shiftDown : Int -> Int -> Int = \count bits.
  Int.bitAnd (Int.shiftRight count bits) (Int.shiftRight (count - 1) Int.maxValue);

/// A number from the first up to, but without, the second, each as likely. It fails if there is none.
///
///     fst (Random.int 1 7 (Random.seed 7)) // => 2
///     Random.int 1 1 (Random.seed 7) // fails: Random.int has no number from 1 below 1
pub int : Int -> Int -> Random -> (Int, Random) = \from below random. do {
  let (bits, rest) = next random;
  let (count, drawn) = (below - from, shiftDown 1 bits);
  if below <= from then fail "Random.int has no number from \{from} below \{below}"
  // The count has wrapped around, so most numbers are in the range.
  else if count < 0 then
    (if bits >= from and bits < below then (bits, rest) else int from below rest)
  // The last, partial run of `count` numbers would favour small results.
  else if drawn - drawn % count > Int.maxValue - (count - 1) then int from below rest
  else (from + drawn % count, rest)
};

/// A number from 0.0 up to, but without, 1.0.
///
///     Float.toFixed 3 (fst (Random.float (Random.seed 7))) // => "0.390"
pub float : Random -> (Float, Random) = \random.
  let { (bits, rest) = next random }
    (Int.toFloat (shiftDown 11 bits) / 9007199254740992.0, rest)
  end;

/// `True` or `False`, each as likely.
///
///     fst (Random.bool (Random.seed 7)) // => False
pub bool : Random -> (Bool, Random) = \random.
  let { (bits, rest) = next random } (bits < 0, rest) end;

// # Lists

/// This many values of one kind.
///
///     fst (Random.list 3 (Random.int 1 7) (Random.seed 7)) // => [2, 1, 4]
pub list : Int -> (Random -> (a, Random)) -> Random -> (List a, Random) = \count draw random.
  listOnto [] count draw random;

listOnto : List a -> Int -> (Random -> (a, Random)) -> Random -> (List a, Random) =
  \done count draw random.
    if count <= 0 then (List.reverse done, random)
    else let { (item, rest) = draw random } listOnto (item :: done) (count - 1) draw rest end;

/// One of the items, each as likely, or `None` if there are none.
///
///     fst (Random.choose ["a", "b", "c"] (Random.seed 7)) // => Some "b"
pub choose : List a -> Random -> (Option a, Random) = \items random.
  let { (index, rest) = int 0 (Int.max 1 (List.length items)) random }
    (List.get index items, rest)
  end;

/// The items in an order of chance.
///
///     fst (Random.shuffle [1, 2, 3, 4] (Random.seed 7)) // => [4, 3, 2, 1]
pub shuffle : List a -> Random -> (List a, Random) = \items random.
  // A generator gives no number twice in a row of fewer than 2^64, so no two keys tie.
  let { (keys, rest) = list (List.length items) next random }
    (List.zip keys items |> List.sortBy fst |> List.map snd, rest)
  end;
