// None of these draws a warning: each check that matters is made by the entry point that it guards.
data Login = Login String;
store issues : Table Int String;

server requireAdmin = \session. if Sealed.unseal session != Login "admin" then fail "not an admin";
server removeRow = \id. Table.remove id issues;

login : String -server-> Sealed Login = \name. Sealed.seal (Login name);
isAdmin = \server: session. Sealed.unseal session == Login "admin";
exists = \server: id. Table.member id issues;
add = \server: id. Table.put id "issue" issues;
count = \server: u. Table.size issues;

// It runs where its caller does, and only the server calls it.
both = \session id. if isAdmin session then add id;
deleteIssue = \server: session id. do { requireAdmin session; removeRow id; both session 7 };
offer = \session id. if isAdmin session then deleteIssue session id;
validated : Int -client-> Unit = \id. if id < 0 then fail "negative" else add id;
parsed = \found. do { let? id = found; Ok (add id) };

main = do {
  validated 2;
  parsed (Ok 3);
  if not (exists 1) then add 1;
  offer (login "Ada") 1;
  println (show (count ()));
  offer (login "admin") 1;
  exists 1
}
