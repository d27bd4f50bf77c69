// Values that only pass through one function keep their own instances, also a value that is never used.
// not-in-client: SRVONLY_passed
type F = {l}. forall a. a -l-> String;
data P = P F;
hold : F -> P = \f. P f;
again : ({l}. forall a. a -client-> Int) -client-> ({l}. forall a. a -client-> Int) = \f. f;
check : Unit -server-> String = \u. case hold (\x. "SRVONLY_passed") { P f => f {server} 1 };
main = do {
  let _unused = again (\x. 1);
  (check (), case hold (\x. "other") { P f => f {client} 2 }, again (\x. 3) {server} "a")
}
