input = read ();
server copy = input;
server first = second + 1;
server second = 2;
data Box = Box (Ref {server} Int);
server box = Box (ref 1);
peek = \u. second;
server main = 1
