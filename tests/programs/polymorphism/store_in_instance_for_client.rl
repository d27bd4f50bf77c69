// The value fails as it leaves, since the program has a use of it at `client`.
// exit: 1
// stderr: a store may not leave the server
store hits : Ref {server} Int = ref 0;
data P = P ({l}. Unit -l-> Int);
mk : Unit -server-> P = \u. let { r = hits } P (\v. !r) end;
main = case mk () { P f => do { println "arrived"; f {client} () } }
