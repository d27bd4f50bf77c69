// A warning, and no error: the use may be meant.
server secret = "open" ++ "sesame";
data P = P ({l}. String -l-> Bool);
guard : String -server-> P = \s. P (\x. x == s);
mk : Unit -server-> P = \u. guard (String.toUpper secret);
main = case mk () { P f => f {client} "x" }
