// Adds a field to each row of `before_migration.rl`.
data User = User { name : String, email : String, age : Int, adult : Bool };
data OldUser = OldUser { name : String, email : String, age : Int };

store users : Table Int User;

migrate users : Table Int OldUser = \id old.
  Some (id, User { name = old.name, email = old.email, age = old.age, adult = old.age >= 18 });

main = (\server: u. (Table.size users, Option.map (.adult) (Table.get 999_999 users))) ()
