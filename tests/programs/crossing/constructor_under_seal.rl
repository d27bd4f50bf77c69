// The server seals each function of its own that it sends, so the client cannot see that this one is a constructor.
// round-trips: 2
data Box = Box Int;

echo : List (Int -server-> Box) -server-> List (Int -server-> Box) = \makers. makers;

main = do {
  let makers : List (Int -server-> Box) = [Box];
  List.map (\client: make. make 1) (echo makers ++ makers)
}
