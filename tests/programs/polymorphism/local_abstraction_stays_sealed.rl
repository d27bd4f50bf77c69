// The client instantiates what the server has made, and gets no more of it than in the static modes.
// not-in-client: SRVONLY_local
// round-trips: 4
make : Int -server-> (Int -client-> (String, String)) = \n. do {
  let at : {a:dynamic b:dynamic}. Int -a-> Int -a-> (Unit -b-> String) -a-> String =
    \x y k. "SRVONLY_local" ++ show (x + y) ++ k ();
  let far : {b:dynamic}. (Unit -b-> String) -client-> String = \k. at {server b} n 1 k;
  \m. (far {server} here, far {client} here)
};

main = make 1 2
