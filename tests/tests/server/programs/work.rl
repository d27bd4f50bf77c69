// Work of every size, on either tier, chosen by the arguments. It has no state.
data Tree = Leaf | Node Tree Tree;

depth : Int -> Int = \n. if n == 0 then 0 else depth (n - 1) * 3 % 1000003 + 1;
spin : Int -> Int = \n. if n == 0 then 0 else spin (n * 3 % 1000003);
hoard : List Int -> Int = \xs. case xs { [-1] => 0; _ => hoard (1 :: xs) };
double : String -> Int = \text. if text == "" then 0 else double (text ++ text);
shared : Int -> Tree = \n. if n == 0 then Leaf else let { t = shared (n - 1) } Node t t end;

ping : Int -server-> Int = \n. if n == 0 then 0 else pong (n - 1);
pong : Int -client-> Int = \n. if n == 0 then 0 else ping (n - 1);
down : Int -server-> Int = \n. if n == 0 then 0 else n + up (n - 1);
up : Int -client-> Int = \n. if n == 0 then 0 else 2 * n + down (n - 1);

prompt : Unit -client-> String = \u. do { println "ready"; read () };
// Its continuation holds a string of this size.
holding : Int -server-> Int = \size. let { text = String.repeat size "x" } String.length (prompt () ++ text) end;
checker : Int -server-> Int -server-> Int -server-> Bool = \a. do { println "made"; \b c. a * b == c };
login : String -server-> Sealed String = \name. Sealed.seal name;
echo : Sealed String -server-> Sealed String = \who. who;
whoami : Sealed String -server-> String = \who. Sealed.unseal who;
nap : Int -server-> Unit = \time. do { println "napping"; Sys.sleep time };

number : String -> Int = \text. Option.withDefault 0 (String.toInt text);

main : Unit = println (case Sys.args () {
  ["local"] => here ();
  ["where"] => (\server: u. here ()) ();
  ["depth", "client", n] => show (try (\u. depth {client} (number n)), depth {client} 10);
  ["depth", "server", n] => show (depth {server} (number n));
  ["spin"] => show ((\server: n. do { println "spinning"; Sys.sleep 0; spin n }) 1);
  ["hoard", "client"] => show (try (\u. hoard {client} []), List.length (List.range 0 100000));
  ["hoard", "server"] => show (hoard {server} []);
  ["double"] => show (double {server} "x");
  ["show"] => (\server: n. show (shared n)) 60;
  ["nap", time] => show (nap (number time));
  ["send", size] => show ((\server: text. String.length text) (String.repeat (number size) "x"));
  ["fetch", size] => show (String.length ((\server: n. String.repeat n "x") (number size)));
  ["ping", n] => show (ping (number n));
  ["down", n] => show (down (number n));
  ["hold", size] => show (holding (number size));
  ["closure"] => let { six = checker 6; fortyTwo = six 7; _ = prompt () } show (fortyTwo 42, List.map fortyTwo [1, 42]) end;
  ["login"] => let { who = login "ada"; _ = prompt () } whoami who end;
  ["renew"] => let { keep = \who. do { Sys.sleep 20; keep (echo who) } } keep (login "ada") end;
  ["fail", text] => (\server: message. fail message) text;
  _ => fail "unknown command"
})
