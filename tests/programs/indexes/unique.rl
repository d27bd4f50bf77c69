// A unique key goes to one row, and a failed write leaves every index as it was.
store emails : Table Int String;

// Indexes are ready before any binding is computed, wherever they stand.
server _seeded = Table.put 0 "root@example.com" emails;

store byLength : Index Int Int String =
  Index.counted emails (\_ email. [100 / String.length email]);
store byEmail = byField (\email. String.toLower email) emails;

byField = \server: field table. Index.unique table (\_ row. [field row, field row]);

put : Int -server-> String -server-> Result Unit String = \id email.
  Result.attempt (\_. Table.put id email emails);

// The write is in a continuation, which the function of an index must leave alone.
putAfterAsking : Int -server-> Int = \id. do {
  let write = \server: email. do { Table.put id email emails; (\client: n. n + 1) id };
  10 * write ((\client: _. "asked@example.com") ())
};

state = \server: _. (
  Index.rising Range.all byEmail |> Stream.map fst |> Stream.toList,
  Index.count Range.all byLength
);

main =
  List.each println [
    show (put 1 "ada@example.com", put 1 "Ada@example.com"),
    show (put 2 "ADA@example.com"),
    show (put 2 ""),
    show (state ()),
    show (put 1 "bo@example.com", put 2 "ADA@example.com", putAfterAsking 3),
    show (state ())
  ];
