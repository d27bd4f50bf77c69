// One abstraction is made for two callers, so both values have the instance for the client.
server secret = "hid" ++ "den";
data P = P ({l}. String -l-> Bool);
make : String -server-> P = \s. P ({l}. \l: x. x == s);
hidden : Unit -server-> P = \u. make secret;
open : Unit -server-> P = \u. make "public";
main = (case hidden () { P f => f {server} "x" }, case open () { P f => f {client} "public" })
