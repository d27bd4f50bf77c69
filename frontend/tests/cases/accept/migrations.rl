data User = User { name : String, admin : Bool };
data OldUser = OldUser { name : String };

migrate users : Table Int OldUser = \id old. Some (show id, User { name = old.name, admin = False });
migrate users : Table String String = fromName;
store users : Table String User;

fromName = \key name. if name == "" then None else Some (key, User { name, admin = False });

store motto = ref ["hello"];
migrate motto : Ref {server} String = \old. [old];

store log : Vector {server} Int = Vector.empty ();
migrate log : Ref {server} Int = \old. Vector.new 1 old;

// It is a keyword only before a name and a type.
migrate : Int -> Int = \migrate. migrate;

main = (migrate 1, (\server: u. (Table.size users, !motto, Vector.length log)) ())
