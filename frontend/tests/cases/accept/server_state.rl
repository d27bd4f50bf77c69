server limit : Int = 2 + 3;
server double = \x. x * limit;
store count = ref 0;
store names : Table Int String;
note = \server: name. do { count := !count + double 1; Table.put !count name names; Sys.now () };
attempt = \name. try (\u. note name);
main = attempt "Ada"
