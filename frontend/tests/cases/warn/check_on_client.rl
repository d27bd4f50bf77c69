data Login = Login String;
store issues : Table Int String;
store tokens : Table String Int;
server password = "open sesame";

requireAdmin = \server: session. if Sealed.unseal session != Login "admin" then fail "not an admin";
whoIs = \server: session. case Sealed.unseal session { Login name => name };
isAdmin = \server: session. whoIs session == "admin";
isRight = \server: guess. guess == password;
hasToken = \server: token. Table.member token tokens;
removeRow = \server: id. Table.remove id issues;
readAll = \server: u. Table.toList issues;
post = \server: name. Table.put 0 name issues;
removeAll = \ids. List.each (\id. removeRow id) ids;

statement = \session id. do { requireAdmin session; removeRow id };
condition : Sealed Login -client-> List (Int, String) = \session. if isAdmin session then readAll () else [];
early = \session id. do { let name = whoIs session; if name != "admin" then fail "no"; removeRow id };
identity = \session. post (whoIs session);
secret = \guess. if isRight guess then removeAll [1, 2];
stored = \token. if hasToken token then (\server: u. Table.remove 1 issues) ();
role = \token. case (\server: u. Table.get token tokens) () { Some 0 => Ok (removeRow 1); _ => Err "no" };
requireName = \name. if name != "admin" then fail "no";
plain = \name. do { requireName name; removeRow 1 };

login : String -server-> Sealed Login = \name. Sealed.seal (Login name);

main = do {
  let session = login "Ada";
  statement session 1;
  condition session;
  early session 1;
  identity session;
  secret "";
  role "";
  plain "";
  stored ""
}
