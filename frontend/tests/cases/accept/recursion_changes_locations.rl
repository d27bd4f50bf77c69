swap = {l1 l2}. \l1: n. if n == 0 then here () else swap {l2 l1} (n - 1);
pick = {l}. \l: x. \y. (x, y);
same = @a. \(x : a) y. x;
main = let { turn = {l1 l2}. \l1: n. if n == 0 then 0 else turn {l2 l1} (n - 1) }
  (swap {client server} 3, pick {server} 1 2, same @Int 1 "a", turn {server client} 2)
end
