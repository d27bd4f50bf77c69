written : Int -> Int -> Int = \server: x y. x + y;
bound : {l}. Int -> Int = \l: x. x;
general : (a -> b) -> a -> b = \f x. f x;
named : (a -> b) -> a -> b = {k}. \k: f x. f x;
outermost : {l}. (Int -l-> Int) -> Int = {l}. \f. f 1;
inferred : Int -> Int = written 1;
chosen : (Int -> Int) -> Int -> Int = general {server};
main = (bound {server} 1, named {server} @Int (\x. x) 1, outermost {client server} (\x. x), inferred 1, chosen)
