migrate   motto:Ref{server}String=\old.[old];
// Adds a field.
migrate users : Table Int OldUser = \id old. Some (id, User { name = old.name, age = old.age, admin = False, joined = 0 });
