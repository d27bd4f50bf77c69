data Pair a b = Pair a b;
wrap : a -> Option a = Some;
labelled : a -> Pair String a = Pair "label";
main = (List.map {server} (Pair (here ())) [1], List.map (Pair 1) ["a"], 1 |> Pair 2, (Pair 1) 2, wrap 1, labelled 2)
