// A large live heap: half a million records, replaced at random, and long lists made from them.
data Account = Account { name : String, balance : Int, history : List Int };

churn : Int -> Int -> Int = \size rounds. do {
  let (accounts, seed, total) = (Vector.empty (), ref 1, ref 0);
  Int.each 0 size (\i. Vector.push (Account { name = "user" ++ Int.toString i, balance = i, history = [] }) accounts);
  Int.each 0 rounds (\_. do {
    Int.each 0 size (\_. do {
      seed := !seed * 48271 % 2147483647;
      let (index, amount) = (!seed % size, !seed % 100);
      let old = Vector.at index accounts;
      Vector.set index (old with { balance = old.balance + amount, history = amount :: List.take 2 old.history }) accounts
    });
    let balances = Vector.toList accounts |> List.filter (\(a : Account). a.balance % 4 == 0) |> List.map (\(a : Account). a.balance);
    total := !total + List.sum balances
  });
  !total
};

main : Int = churn 500000 4
