// A computed binding reaches the server through constants, closures, seals and continuations.
base : Int = do { print ""; 40 };
offset : Int = base + 2;
plus : Int -server-> Int = \n. n + offset;
table = (plus, "unused");
later : Unit -server-> (Unit -server-> Int) = \_. \_. base;
apply : (Int -server-> Int) -server-> Int = \f. (\client: n. n) 1 + f 0 + base;

main = (apply (fst table), (let { f = (\server: _. do { print ""; later () }) () } f () end))
