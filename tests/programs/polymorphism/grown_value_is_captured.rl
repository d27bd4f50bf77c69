nest : forall a. Int -client-> a -client-> Int = \n x.
  if n == 0 then (\server: _. snd (x, 0)) () else nest (n - 1) (x, x);
main = nest 3 1
