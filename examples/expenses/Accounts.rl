// Members and their logins. The password hashes never leave the server.

// A type of its own, so that no other seal can pass for a login.
pub data Member = Member String;

/// Proof of a login. A client can keep one and hand it back, but cannot make one.
pub data Session = Session (Sealed Member);

store passwordHashes : Table String String;

shortestPassword : Int = 8;

// No client can call a `server` binding, so none can start a session without a password.
server start : String -> Session = \name. Session (Sealed.seal (Member name));

/// Makes a new member, and logs them in.
pub join : server: String -> String -> Session = \name password. do {
  if isMember name then fail "\{name} is taken";
  if String.contains "," name then fail "a name cannot have a comma";
  if String.length password < shortestPassword then
    fail "a password needs \{shortestPassword} characters";
  Table.put name (Crypto.hashPassword password) passwordHashes;
  start name
};

pub login : server: String -> String -> Session = \name password. do {
  let stored = Table.get name passwordHashes;
  case stored {
    Some hash if Crypto.verifyPassword password hash => start name;
    _ => fail "wrong name or password"
  }
};

pub isMember : String -server-> Bool = \name. Table.member name passwordHashes;

/// Who is logged in.
pub nameOf : Session -server-> String = \(Session seal). case Sealed.unseal seal {
  Member name => name
};
