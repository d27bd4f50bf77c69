f : {l1:static l2:dynamic}. Int -l1-> Int -l2-> Int = \x y. x + y;
g : {l}. Int -l-> Int = {l:dynamic}. \x. x;
main = case g {server} (f {client server} 1 2) { n => n }
