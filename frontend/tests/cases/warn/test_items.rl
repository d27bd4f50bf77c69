// with its tests
test "a condition" = do { let n = 1; n == 2 };
test "no type" = Test.forAll (\items. List.sort items == items);
test "too few arguments" = Test.equal 1;
