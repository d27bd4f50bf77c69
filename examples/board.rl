// A message board with logins. All clients and replicas share its accounts and its posts.
//
//   rpcc run examples/board.rl --store sqlite:board.sqlite
//
// Commands: register NAME PASSWORD, login NAME PASSWORD, post TEXT, delete NUMBER, list.

data Post = Post { author : String, text : String };

// A client can hold a `Sealed Login` and hand it back, but only the server can make or open one.
data Login = Login String;

store passwords : Table String String;
store posts : Table Int Post;
store lastPost : Ref {server} Int = ref 0;

// Anyone can call these five with any arguments, so each makes its own checks.
// Each call is one transaction.

register : String -server-> String -server-> Sealed Login = \name password. do {
  if String.length password < 8 then fail "a password needs at least 8 characters";
  if Table.member name passwords then fail "that name is taken";
  Table.put name (Crypto.hashPassword password) passwords;
  Sealed.seal (Login name)
};

logIn : String -server-> String -server-> Sealed Login = \name password. do {
  let stored = Table.get name passwords;
  case stored {
    Some hash if Crypto.verifyPassword password hash => Sealed.seal (Login name);
    _ => fail "wrong name or password"
  }
};

publish : Sealed Login -server-> String -server-> Int = \login text. do {
  let (Login author) = Sealed.unseal login;
  lastPost := !lastPost + 1;
  Table.put !lastPost (Post { author, text }) posts;
  !lastPost
};

delete : Sealed Login -server-> Int -server-> Unit = \login number. case Table.get number posts {
  Some post if Login post.author == Sealed.unseal login => Table.remove number posts;
  _ => fail "you have no such post"
};

latest : Unit -server-> List (Int, Post) = \_. Table.range (!lastPost - 19) (!lastPost + 1) posts;

// The client: it obeys one line, and gives the login for the next.

obey : Option (Sealed Login) -client-> String -client-> Option (Sealed Login) = \login line. do {
  let required = \_. Option.expect "log in first" login;
  let welcome = \name sealed. do { println "hello, \{name}"; Some sealed };
  case String.words line {
    ["register", name, password] => welcome name (register name password);
    ["login", name, password] => welcome name (logIn name password);
    "post" :: words => do {
      let number = publish (required ()) (String.join " " words);
      println "posted #\{number}";
      login
    };
    ["delete", number] => do {
      delete (required ()) (Option.expect "not a number" (String.toInt number));
      login
    };
    // A `Post` goes into a string by `show`, which keeps control characters off the terminal.
    ["list"] => do { List.each (\(number, post). println "#\{number} \{post}") (latest ()); login };
    _ => fail "the commands are register, login, post, delete and list"
  }
};

session : Option (Sealed Login) -client-> Unit = \login. case readLine () {
  None => ();
  Some line => case try (\_. obey login line) {
    Ok next => session next;
    Err reason => do { println "sorry: \{reason}"; session login }
  }
};

main : Unit = session None;
