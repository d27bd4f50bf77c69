data Printer = Printer (forall a. a -server-> String);
data Pair = Pair (forall a. (List a, a -client-> String, a -server-> String));

wrap : Printer -server-> Printer = \(Printer p). Printer (\x. p [x]);
both : Unit -server-> Pair = \u. let { mark = "!" } Pair ([], \x. show x, \x. show x ++ mark) end;
deep : forall a. Pair -client-> Int -client-> a -client-> String = \pair n x.
  if n > 0 then deep pair (n - 1) (Some x)
  else case pair { Pair p => case p @a { (none, near, far) => show none ++ near x ++ far x } };

main = do {
  let nest : forall a. Int -server-> a -server-> String = \n x. if n == 0 then show x else nest (n - 1) (x, n);
  (case wrap (wrap (Printer show)) { Printer p => p 1 }, deep (both ()) 2 0, nest 2 ())
}
