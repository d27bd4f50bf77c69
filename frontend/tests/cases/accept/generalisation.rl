compose = \f g x. f (g x);
even = \n. if n == 0 then True else odd (n - 1);
odd = \n. if n == 0 then False else even (n - 1);
empty = [];
square = \x. x * x;
alias = compose;
main = let {
  id = \x. x;
  length = \xs. case xs { [] => 0; _ :: rest => 1 + length rest };
  half = \x. x / x
} (id 1, id "a", length [1], length ["a"], half 2.0, 1 :: empty, "a" :: empty, even {server} (square 2), alias not not True) end
