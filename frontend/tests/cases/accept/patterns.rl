data Shape = Dot | Line Int Float | Named { name : String, shape : Shape };
f = \(a, (b, _)) () _. a + b;
g = \shape. case shape {
  Line -1 0.5 => 1;
  Line n _ if n > 0 => 2;
  Named { shape = Named { name = "x" } } => 3;
  Named { name } => String.length name;
  _ => 4
};
main = do { let (x, y) = (1, 2); case [(x, y)] { [] => 0; [(p, q)] => f (p, (q, 0)) () 0; _ :: _ :: _ => g Dot } }
