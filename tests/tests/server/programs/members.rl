// Members with unique names, listed by team. `first` prints a page and a cursor, which `next` takes.
data Member = Member { name : String, team : Int };

store members : Table Int Member;
store byName : Index String Int Member = Index.unique members (\_ member. [member.name]);
store byTeam : Index Int Int Member = Index.counted members (\_ member. [member.team]);

type Cursor = Unit -server-> Stream {server} String;

join : Int -server-> String -server-> Bool = \id name.
  Result.isOk (Result.attempt (\_. Table.put id (Member { name, team = id % 2 }) members));

server page : Stream {server} String -server-> String = \names. do {
  let (items, cursor) = Stream.page 2 names;
  String.join "," items ++ " " ++ Sealed.toText (Sealed.seal cursor)
};

first : Unit -server-> String = \_.
  Index.rising (Range.only 0) byTeam |> Stream.map (\(_, member). member.name) |> page;

next : String -server-> String = \text. do {
  let cursor : Cursor = Sealed.unseal (Option.expect "no cursor" (Sealed.fromText text));
  page (cursor ())
};

summary : Unit -server-> (List (String, Int), List (Int, Int)) = \_. (
  Index.rising Range.all byName |> Stream.map (\(id, member). (member.name, id)) |> Stream.toList,
  Stream.toList (Index.counts Range.all byTeam)
);

number : String -> Int = \text. Option.expect "not a number" (String.toInt text);

// It starts when it is given a line, tries for each name, and prints those that it wins.
race : Int -client-> Int -client-> Unit = \who count. do {
  let _ = readLine ();
  Int.each 0 count (\n.
    if join (1000 * who + n) "name\{n}" then println "name\{n} \{1000 * who + n}")
};

main : Unit = case Sys.args () {
  ["join", id, name] => println (show (join (number id) name));
  ["leave", id] => (\server: key. Table.remove key members) (number id);
  ["first"] => println (first ());
  ["next", cursor] => println (next cursor);
  ["race", who, count] => race (number who) (number count);
  ["owners"] => List.each (\(name, id). println "\{name} \{id}") (fst (summary ()));
  _ => println (show (summary ()))
};
