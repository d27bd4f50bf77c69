// Every kind of server state, chosen by the arguments.
data Key = Low | Number Int Float | Text String | Many (Array Int) (List String);

store counter : Ref {server} Int = ref 0;
store sorted : Table Key Int;
store blobs : Table Int String;

prompt : String -client-> String = \text. do { println text; read () };

add : Int -server-> Int = \n. do { counter := !counter + n; println "added"; !counter };
// A step that only reads lies between the first question and the write.
confirm : Unit -server-> Int = \u. do {
  let amount = String.length (prompt "how much?");
  let _ = prompt ("add to " ++ show !counter ++ "?");
  counter := !counter + amount;
  !counter
};
// Once it has written, the same call takes a path that does not write.
claim : Unit -server-> Bool = \u. if !counter == 0 then do { counter := 1; True } else False;
// It waits, so that steps overlap and conflict.
slowAdd : Unit -server-> Unit = \u. do { let n = !counter; Sys.sleep 2; counter := n + 1; println "added" };
slowAddAndAsk : Unit -server-> Unit = \u. do { slowAdd (); println (prompt "go on?") };
chat : Int -server-> Int = \n. if n == 0 then 0 else do { (\client: u. Sys.sleep 50) (); 1 + chat (n - 1) };

long : String -> Key = \tail. Text (String.repeat 3000 "k" ++ tail);
keys : Unit -> List Key = \u. [
  Text "b", Number 1 0.5, long "z", Text "", Number (-1) 2.0, Many (Array.fromList [1]) ["a"], Text "a\u{0}", Low, long "",
  Number 1 (-0.5), Many (Array.fromList [1, 0]) [], Text "\u{1D56C}", Text "a", long "a", Number 1 (-2.0), Text "\u{FFFD}",
  Many (Array.fromList []) ["z"], Number (-9223372036854775807) 0.0, Many (Array.fromList [1]) ["", ""], long "m"
];
fill : Unit -server-> Unit = \u. List.each (\key. Table.put key 1 sorted) (keys ());
isOrdered : Unit -server-> Bool = \u. let { all = List.sort (keys ()) }
  Table.keys sorted == all and Table.size sorted == List.length all and
  List.all (\from. List.all (\to.
    List.map fst (Table.range from to sorted) == List.filter (\key. from <= key and key < to) all) all) all
end;

data Ring = End | Link (Ref {server} Ring);
cell : Int -server-> Ref {server} Int = \n. ref n;
ring : Unit -server-> Ref {server} Ring = \u. let { a = ref End; b = ref (Link a) } do { a := Link b; a } end;
next : Ref {server} Ring -server-> Ref {server} Ring = \r. case !r { Link other => other; End => r };

number : String -> Int = \text. Option.withDefault 0 (String.toInt text);

main : Unit = println (case Sys.args () {
  ["add", n] => show (add (number n));
  ["slow", n] => show (List.each (\i. slowAdd ()) (List.range 0 (number n)));
  ["slow and ask", n] => show (List.each (\i. slowAddAndAsk ()) (List.range 0 (number n)));
  ["confirm"] => show (confirm ());
  ["claim"] => show (claim ());
  ["chat", n] => show (chat (number n));
  ["fill"] => show (fill ());
  ["ordered"] => show (isOrdered ());
  ["blob", key] => show ((\server: k. Table.put k (String.repeat 100000 "x") blobs) (number key));
  ["blobs"] => show ((\server: u. Table.keys blobs) ());
  ["cell"] => do {
    let r = cell 1;
    let _ = prompt "ready";
    r := !r + 1;
    show (try (\u. (\server: v. do { r := 100; counter := 100; fail @Unit "undone" }) ()), !r)
  };
  ["peek"] => do { let r = cell 7; let _ = prompt "ready"; show !r };
  ["cells", n] => show (List.length (List.map (\i. cell i) (List.range 0 (number n))));
  ["use", n] => let { r = cell 1 } show (List.sum (List.map (\i. do { Sys.sleep 50; !r }) (List.range 0 (number n)))) end;
  ["ring"] => let { a = ring () } show (next a == a, next (next a) == a) end;
  ["leak"] => show ((\server: u. counter) ());
  _ => fail "unknown command"
})
