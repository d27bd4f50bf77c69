f = \x -> x + 1;
g = fun x -> x;
h = \x : Int. x;
main = f (g (h 1))
