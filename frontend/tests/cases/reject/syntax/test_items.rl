pub test "public" = ();
test "number \{1}" = ();
test "no separator" = f 1
test "no body";
test "bad \q" = ();
