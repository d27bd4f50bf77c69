items = ref [];
push = \x. items := x :: !items;
shared = ref 0;
bump : Ref {server} Int -server-> Unit = \r. r := 1;
main = do { push 1; bump shared }
