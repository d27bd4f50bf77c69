apply : (Int -server-> Int -server-> Int) -client-> Int = \f. f 1 2;
add : Int -client-> Int -client-> Int = \x y. x + y;
a = apply add;
b : Ref {server} Int = ref {client} 1;
c : (Int -> Int) -> Int -> Int = \f. add 1;
d = let { local = \x. x + 1 } (List.map {server} local [], List.map {client} local []) end;
