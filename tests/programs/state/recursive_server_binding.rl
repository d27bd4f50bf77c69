// A `server` binding that is a function may name itself, and the server's bindings below it.
server factorial : Int -> Int = \n. if n == 0 then one else n * factorial (n - 1);
server isEven = \n. n == 0 or isOdd (n - 1);
server isOdd = \n. n != 0 and isEven (n - 1);
server count : List a -> Int = \items. case items { [] => 0; _ :: rest => one + count rest };
server one = 3 - 2;
server early = (factorial 3, count ["a"]);

main = (\server: _. (factorial 5, isEven 10, count [1, 2], early)) ()
