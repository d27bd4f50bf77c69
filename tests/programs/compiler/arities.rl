// Closures of every arity meet calls of every length, with floats and pointers among the arguments.
data Fn = Fn (Float -client-> String -client-> Int -client-> List Int -client-> String);
all = \client: a b c d. show (a, b, c, d);
two = \client: a b. do { print ""; \client: c d. show (d, c, b, a) };
one = \client: a. do { print ""; \client: b. do { print ""; \client: c d. show (a, c) ++ b ++ show d } };
many = \client: a b c d e f g h i j k. a + b + c + d + e + f + g + h + i + j + k;
calls = \client: (Fn f). let { g = f 1.5; h = g "s" 2 } [f 0.5 "t" 1 [2], g "u" 3 [], h [4, 5]] end;

main = (List.map calls [Fn all, Fn two, Fn one], List.map (\f. f 10 11) [many 1 2 3 4 5 6 7 8 9, \a b. a - b])
