// A remote function waits for all its parameters, whether it is known or not and wherever it is partly applied.
// round-trips: 5
volume : Int -server-> Int -server-> Int -server-> Int = \x y z. x * y * z;
three : (Int -server-> Int -server-> Int -server-> Int) -client-> Int = \f. f 2 (do { print "a"; 3 }) (do { print "b"; 7 });
finish : (Int -server-> Int) -server-> Int = \f. f 10;
start : Int -server-> (Int -server-> Int -server-> Int) = \x. volume x;
mixed : {l1 l2}. Int -l1-> Int -l2-> Int = \x. \y. x - y;

main = (three volume, finish (volume 2 3), start 5 6 7, mixed {server server} 9 (do { print "c"; 1 }), let { f = volume 1 } f 2 3 end)
