data Lazy = Nil | Cons Int (Unit -client-> Lazy);
ones = 1 :: \u. ones;
main = case ones { n :: _ => n; [] => 0 }
