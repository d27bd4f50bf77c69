data Shape = Circle Float | Rect Float Float;
a = \s. case s { Circle _ => 1 };
b = \xs. case xs { [] => 0; [Some _] => 1; _ :: _ :: _ => 2 };
c = \p. case p { (0, _) => 0; (_, "x") => 1 };
d = \n. case n { Some m if m > 0 => 1; None => 0 };
e = \(Some x). x;
