// What nothing constrains is local, or `Unit`.
early : Unit -client-> Int = \u. (\server: r. !r) counter;
counter = ref 0;
server greeting = (\x. x) (here ());
onServer = \server: u. let { f = \x. (x, here ()) } (f 1, f greeting, \client: v. (here (), f 2)) end;
main = (early (), onServer (), [], \x. x)
