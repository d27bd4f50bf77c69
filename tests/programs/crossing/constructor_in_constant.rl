// A constructor that a constant has given some of its fields still runs where it is applied.
// round-trips: 1
data Pair a b = Pair a b;

unit = "cm";
makers : List (Int -server-> Pair (Option String) Int) = [Pair None, Pair (Some unit)];
withFunction : Int -server-> Pair (Int -client-> Int) Int = Pair (\n. n + 1);
forClient : Int -client-> Pair Float Int = Pair 0.5;
onServer : Int -server-> Pair Float Int = \n. forClient n;

main = (List.map (\client: make. make 1) makers, case withFunction 2 { Pair f n => f n }, onServer 3)
