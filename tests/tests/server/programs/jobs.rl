// A queue whose jobs count themselves, fail, call out or add others.
data Task = Count Int | Broken Int | Call String | Chain Int | Spin;

store ledger : Table Int Int;
store isMended : Ref {server} Bool = ref False;
store tasks : Queue Task = Queue.worker work;

count : Int -server-> Unit = \n. Table.update n (\old. Some (1 + Option.withDefault 0 old)) ledger;

spin : Int -server-> Unit = \n. spin (n + 1);

work : Task -server-> Unit = \task. case task {
  Count n => do { count n; Sys.sleep (n % 3) };
  Broken n => do { count n; println "trying"; if not (!isMended) then fail "hunter\{n}" };
  Call url => do {
    count 1;
    let statuses = List.map (\_. Result.map (.status) (Http.postJson url ())) [1, 2];
    if statuses == [Ok 200, Ok 200] then count 2 else fail "refused"
  };
  Chain n => do { count n; println "link \{n}"; if n > 0 then Queue.add (Chain (n - 1)) tasks };
  Spin => spin 0;
};

add : List Task -server-> Unit = \all. List.each (\task. Queue.add task tasks) all;

addIn : Int -server-> Task -server-> Unit = \delay task.
  Queue.addAt (Time.fromMillis (Sys.now () + delay)) task tasks;

size : Unit -server-> Int = \_. Queue.size tasks;
rows : Unit -server-> List (Int, Int) = \_. Table.toList ledger;

drain : Unit -client-> Unit = \_. if size () > 0 then do { Sys.sleep 20; drain () };

number : String -> Int = \text. Option.withDefault 0 (String.toInt text);

tour : Unit -client-> Unit = \_. do {
  println (show (try (\_. (\server: _. do { add [Count 10]; fail "undone" }) ())));
  (\server: _. do { add [Count 11]; let _ = Result.attempt (\_. do { add [Count 12]; fail "undone" }); () }) ();
  let start = Sys.now ();
  addIn 300 (Count 13);
  add [Chain 2];
  drain ();
  println (show (rows (), Sys.now () - start >= 300));
  addIn 3_600_000 (Count 14);
  add [Chain 4]
};

main : Unit = case Sys.args () {
  ["tour"] => tour ();
  ["count", from, below] => add (List.map Count (List.range (number from) (number below)));
  ["later", n] => addIn 3_600_000 (Count (number n));
  ["broken"] => add [Broken 2];
  ["spin"] => add [Spin];
  ["call", url] => add [Call url];
  ["callFor", url, time] => do { add [Call url]; Sys.sleep (number time) };
  ["retry"] => (\server: _. do { isMended := True; Queue.retryFailed tasks }) ();
  ["watch", url] => do {
    println (show (try (\_. Stream.head (Live.watch (\_. Result.isOk (Http.get url))))));
    addIn 100 (Count 1);
    println (show (Stream.head (Stream.filter (\n. n == 0) (Live.watch size)), rows ()))
  };
  ["size"] => println (show (size ()));
  ["tally"] => println (show ((\server: _. (Table.size ledger, List.sum (Table.values ledger))) ()));
  _ => do { drain (); println (show (rows (), (\server: _. Queue.failed tasks) ())) };
}
