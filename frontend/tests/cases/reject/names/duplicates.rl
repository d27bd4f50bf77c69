data T = A | B;
data T = C;
data U = A | R { x : Int, x : Int };
f = 1;
f = \(x, x). x;
