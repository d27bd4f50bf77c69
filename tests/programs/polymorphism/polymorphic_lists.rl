// List syntax takes a polymorphic item type from what is expected, or from the tail.
type Id = forall a. a -client-> a;
ids : List Id = [\x. x, \y. y];
more : List Id = (\x. x) :: ids;
count : List Id -client-> Int = \fs. case fs { [] => 0; f :: rest => f 1 + count rest };
main = do { let longer = (\x. x) :: more; (count longer, count [], count [\x. x]) }
