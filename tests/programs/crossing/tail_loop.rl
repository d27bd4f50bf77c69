// Tail calls across the tiers take no space on either.
ping : Int -server-> Int = \n. if n == 0 then 0 else pong (n - 1);
pong : Int -client-> Int = \n. ping n;

main = ping 3000
