data User = User { name : String, role : Role };
data Role = Guest | Member;
data Renamed = Renamed { name : String, role : Role };
data Id = Id Int;
data Key = Key Int;
data Short = Short;

store users : Table Int User;
store roles : Ref {server} Role = ref Guest;
store count : Ref {server} Int = ref 0;
server secret = 1;
limit = 3;

migrate users : Table Int Renamed = \id old. None;
migrate roles : Ref {server} Short = \old. Guest;
migrate count : Ref {server} Id = \(Id n). n;
migrate count : Ref {server} Key = \(Key n). n;
migrate count : Ref {server} String = \old. Sys.now ();
migrate count : Ref {server} Float = \old. secret;
migrate count : Ref {server} Bool = \old. Table.size users;
migrate count : Ref {server} Unit = \old. (\client: n. n) 1;
migrate count : Ref {server} (Int -server-> Int) = \old. 1;
migrate count : Ref {server} (List Int) = \old. old;
migrate count : Ref {server} (List a) = \old. 1;
migrate count : Ref {client} (Int, Int) = \old. 1;
migrate users : Ref {server} Int = \old. None;
migrate limit : Ref {server} Int = \old. old;
migrate user : Table Int Int = \id old. None;
migrate users = \id old. None;

main = limit
