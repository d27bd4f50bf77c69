// A store that starts empty has nothing to convert, so its items never run.
data User = User { name : String, admin : Bool };
data OldUser = OldUser { name : String };

store users : Table Int User;
store motto : Ref {server} (List String) = ref ["first"];

migrate users : Table Int OldUser = \id old. Some (id, User { name = old.name, admin = False });
migrate users : Table Int String = \id name. fail "never";
migrate motto : Ref {server} String = \old. [old];

// Ranges of other keys do not match, though no field of a range has its key's type.
pub store shown : Ref {server} (Range String) = ref Range.all;
migrate shown : Ref {server} (Range Int) = \_. Range.all;

main = (\server: u. do { Table.put 1 (User { name = "Ada", admin = True }) users; (Table.size users, !motto) }) ()
