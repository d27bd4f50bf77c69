pairs : {l}. forall a b. a -l-> b -l-> List (a, b) = \x y.
  let { mine : (a, b) = (x, y); any : c -> c = \z. z; go = \l: (p : (a, b)). [p] } go (any mine) end;
free = \(x : a) (y : a). [x, y];
main = (pairs @Int 1 "a", free 1 2, try (\u. fail @Int "no"))
