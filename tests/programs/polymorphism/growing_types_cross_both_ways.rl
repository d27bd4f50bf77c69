// Each tier describes a larger type to the other, with functions, references and seals in it.
ping : forall a. Int -client-> a -client-> (a -client-> Int) -client-> Int = \n x k.
  if n == 0 then k x else pong (n - 1) (x, ref {client} n) (\server: p. k (fst p) + !(snd p));
pong : forall a. Int -server-> a -server-> (a -server-> Int) -server-> Int = \n x k.
  ping n (Sealed.seal x, \server: m. m + n) (\client: p. snd p 1 + (\server: s. k (Sealed.unseal s)) (fst p));

// The same type is known to one caller and only described to the other.
echo : forall a. Int -server-> (a -server-> a) -server-> (a -server-> a) = \n f. if n == 0 then f else do {
  let g = echo 0 (\server: p. (f (fst p), snd p + 1));
  \server: x. fst (g (x, n))
};

main = (ping 3 "abc" String.length, echo 1 (\server: p. (snd p, fst p)) (1, 2))
