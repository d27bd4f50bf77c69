import Visits;

// The arrow says where a function runs. To call one on the other tier is a remote call.
greet : String -server-> String = \name.
  "Hello, \{name}, from the \{here ()}. This is visit \{Visits.record ()}";

main = println (greet "world");

test "a greeting has the name" = Test.isTrue (String.contains "Ada" (greet "Ada"));
