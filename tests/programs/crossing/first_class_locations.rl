// Polymorphic values in data, in local bindings and on the wire, instantiated at dynamic locations.
data Poly = Poly ({l}. forall a. a -l-> (a, String));
use : {m n}. Poly -m-> String = \p. case p { Poly f => snd (f {n} 1) ++ snd (f {m} (\n: x. x + 1)) };
fixed : {l:static}. Unit -l-> String = \_. here ();
via : {l:dynamic m:dynamic}. Unit -m-> String = \_. fixed {l} ();

main = do {
  let tag = "-";
  let poly = Poly ({l}. \l: x. (x, tag ++ here ()));
  let walk : {a b}. Int -a-> String = \n. if n == 0 then tag else here () ++ walk {b a} (n - 1);
  (use {client server} poly, use {server client} poly, walk {server client} 3, via {client server} (), via {server client} ())
}
