// A constructor runs where it is applied, whatever the location of the arrow at which it is passed.
// round-trips: 3
data Box = Box Int;
data Pair = Pair String Float;

onClient : (Int -server-> Box) -client-> Box = \f. f 1;
both : (String -server-> Float -client-> Pair) -client-> Pair = \f. f "a" 0.5;
onServer : server: (Int -client-> Box) -> (Float -client-> Pair) -> (List Box, Pair) = \f g.
  (List.map (\n. f n) [1, 2, 3], g 1.5);
last : (String -client-> Float -client-> Pair) -server-> Pair = \f. f "c" 2.5;
own : Unit -server-> Option Int = \_. do { let some : Int -client-> Option Int = Some; Option.map (\n. n + 1) (some 4) };
anywhere : {l}. (Int -l-> Box) -client-> Box = \f. f 5;

main = do {
  let name = "b";
  (onClient Box, both Pair, onServer Box (Pair name), last Pair, own (), anywhere {server} Box)
}
