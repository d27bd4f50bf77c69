data User = User { name : String, age : Int };
greet : User -> String = \user. "Hello \{user.name}, \{user.age}";
make = \name. User { name, age = 'a' };
both = \a b. do { let? x = a; let? y = b; Ok (x ++ y ++ [1]) };
names = List.map (.name);
add = (+);
warn : Bool -> Unit = \bad. if bad then println "bad";
size = \pair. case pair { (all @ (0 | 1), _ @ 2) | (_, all) => all }
