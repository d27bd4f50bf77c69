store hits : Table String Int;

hit : String -server-> Int = \name. do {
  let count = Option.withDefault 0 (Table.get name hits) + 1;
  println "hit \{name}";
  if count > 1 then fail "\{name} again";
  Table.put name count hits;
  count
};

start = ref 0;
main = fail "a test does not run this";

test "a store starts empty" = do { start := !start + 1; Test.equal (1, 1) (!start, hit "a") };
test "and so does the next" = do { start := !start + 1; Test.equal (1, 1) (!start, hit "a") };
test "round trips" = Test.equal 2 (Test.roundTrips (\_. hit "a" + hit "b"));
test "a failure of the server" = Test.failsWith "a again" (\_. hit "a" + hit "a");
test "checks on the server" = Test.onServer (\_. do {
  Test.fails (\_. hit "a" + hit "a");
  Test.equal [] (Table.toList hits)
});

test "a difference" = do { println "before"; Test.equal [1, 2, 3] [1, 2, 4] };
test "a long difference" = Test.equal (List.range 0 100) (List.range 0 50 ++ List.range 51 100);
test "no visible difference" = Test.equal (ref 1) (ref 1);
test "an uncaught failure of the server" = hit "a" + hit "a";
test "another failure" = Test.failsWith "zero" (\_. fail "one");
test "a check that fails on the server" = Test.onServer (\_. Test.isTrue (Table.size hits > 0));
test "an exit" = Sys.exit 3;
test "odd\nok    \u{1b}[2J" = fail "error: a\n  at b\u{0}";
