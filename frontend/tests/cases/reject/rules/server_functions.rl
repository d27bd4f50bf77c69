server scaled = \n. if n == 0 then factor else scaled (n - 1);
server early = scaled 1;
server factor = 1 + 1;

name = read ();
server greet = \u. name;
server greeting = greet ();
main = (\server: u. (early, greeting)) ()
