add x y = x + y;
double :: Int -> Int = \x. x;
triple : Int -> Int;
triple = \x. x * 3;
half : Int -> Int
half = \x. x / 2;
type Colour = Red | Green;
main = (add 1 2, double 1, triple 1, half 1, Red)
