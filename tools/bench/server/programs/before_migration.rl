// The table that `after_migration.rl` converts. It is filled by `--import`.
data User = User { name : String, email : String, age : Int };

store users : Table Int User;

main = (\server: u. Table.size users) ()
