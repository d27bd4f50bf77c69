data Hook = Hook (Int -server-> Int);
store hooks : Table String Hook;
store nested : Ref {server} (Ref {server} Int) = ref (ref 1);
store plain : Int = 1;
store wrongSide : Ref {client} Int = ref 1;
store count : Ref {server} Int = ref 0;
main = !count
