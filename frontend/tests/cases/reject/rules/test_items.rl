// with its tests
import Mail.Address (Address);
store count : Ref {server} Int = ref 0;
test "names a store" = !count;
test "twice" = ();
test "twice" = Test.equal 1 "one";
test "opaque" = Test.forAll (\(_ : Address). True);
