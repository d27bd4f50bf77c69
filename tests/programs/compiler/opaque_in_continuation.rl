// A value of an endlessly growing type cannot travel in a continuation. That is a failure, and no crash.
// exit: 1
// stderr: cannot send a value whose type is not known
// native-only: the evaluator sends nothing
data Perfect a = Tip a | Fork (Perfect (a, a));

depth : forall a. Perfect a -server-> Int = \tree. case tree { Tip _ => 0; Fork inner => 1 + depth inner };

main = (\server: n. do { let tree = Fork (Tip (n, n)); print {client} "asked"; depth tree }) 1
