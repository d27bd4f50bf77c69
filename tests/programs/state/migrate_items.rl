// A store that starts empty has nothing to convert, so its items never run.
data User = User { name : String, admin : Bool };
data OldUser = OldUser { name : String };

store users : Table Int User;
store motto : Ref {server} (List String) = ref ["first"];

migrate users : Table Int OldUser = \id old. Some (id, User { name = old.name, admin = False });
migrate users : Table Int String = \id name. fail "never";
migrate motto : Ref {server} String = \old. [old];

main = (\server: u. do { Table.put 1 (User { name = "Ada", admin = True }) users; (Table.size users, !motto) }) ()
