store users : Table Int String;
store visits : Ref {server} Int = ref 0;
server salt = "x";
stopWords = Set.fromList ["a"];
ask : String -client-> String = \name. name;
stamp : String -> (String, Int) = \name. (name, Sys.now ());

store byTime = Index.on users (\_ name. [stamp name]);
store byVisits = Index.on users (\_ _. [!visits]);
store byOther = Index.on users (\id _. Option.toList (Table.get (id + 1) users));
store bySalt = Index.on users (\_ name. [salt ++ name]);
store byWord = Index.on users (\_ name. if Set.member name stopWords then [] else [name]);
store byAnswer = Index.on users (\_ name. [ask name]);
store byAnswers = Index.on users (\_ name. List.map ask [name]);
store byFunction = Index.on users (\_ name. [\server: n. n + String.length name]);
store again = byTime;
store undefined : Index String Int String;

find = \server: name. Index.first name (Index.on users (\_ each. [each]));
main = Index.first "ada" bySalt;
