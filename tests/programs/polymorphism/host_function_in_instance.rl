// exit: 1
// stderr: a host function may not leave the server
data P = P ({l}. String -l-> Result String String);
mk : Unit -server-> P = \u. P Sys.readFile;
main = case mk () { P f => do { println "arrived"; f {server} "nofile" } }
