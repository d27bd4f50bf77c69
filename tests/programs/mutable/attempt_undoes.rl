// On the server, `Result.attempt` undoes its function's writes to the store in the present step, and no others.
store count : Ref {server} Int = ref 0;
store rows : Table Int String;
store log : Vector {server} Int = Vector.empty ();
store seen : HashMap {server} Int Unit = HashMap.empty ();

write : Int -server-> Unit = \n. do {
  count := n;
  Table.put n (here ()) rows;
  Table.put 0 (show n) rows;
  Vector.push n log;
  HashMap.put n () seen
};

state : Unit -server-> String = \_.
  show (!count, Table.size rows, Table.get 0 rows, Vector.toList log, HashMap.keys seen);

pause : Unit -client-> Unit = \_. ();

cases : List (Unit -server-> Result Unit String) = [
  \_. Result.attempt (\_. do { write 1; fail "unread" }),
  \_. do {
    write 2;
    Result.attempt (\_. do {
      state ();
      write 3;
      Table.remove 2 rows;
      fail "after a write"
    })
  },
  \_.
    Result.attempt (\_. do {
      write 4;
      Result.attempt (\_. do { write 5; fail "inner" });
      write 6
    }),
  \_.
    Result.attempt (\_. do {
      Result.attempt (\_. write 7);
      write 8;
      fail "outer"
    }),
  \_. do {
    write 9;
    Result.attempt (\_. do {
      write 10;
      pause ();
      write 11;
      fail "in a later step"
    })
  },
  \_.
    Result.attempt (\_. do {
      Result.attempt (\_. do {
        pause ();
        write 12;
        fail "inner"
      });
      write 13;
      pause ()
    }),
  \_.
    Result.attempt (\_. do {
      Result.attempt (\_. do { pause (); write 14 });
      write 15;
      fail "outer"
    }),
  \_. do {
    Result.attempt (\_. pause ());
    write 16;
    Result.attempt (\_. Vector.set 99 0 log)
  }
];

// A reference joins the store when it leaves a step.
references : Ref {server} Int -server-> (Int, Int) = \old. do {
  let young = ref 0;
  Result.attempt (\_. do {
    old := 1;
    young := 1;
    fail "no"
  });
  (!old, !young)
};

main = do {
  List.each (\run. println (show (run ()) ++ " " ++ state ())) cases;
  println
    (show
      (try (\_.
        (\server: _. do {
          Result.attempt (\_. pause ());
          write 17;
          fail "after its end"
        })
          ())));
  println (state ());
  references (ref 0)
};
