// Accounts, logins, and who follows whom.
import Answer (..);

/// Where a request says who sent it: the page has a cookie, and the JSON interface a token.
pub data Caller = ByCookie | ByToken String | Nobody;

pub data User = User {
  id : Int,
  username : String,
  email : String,
  bio : Option String,
  image : Option String
};

/// A user as others see them.
pub data Profile = Profile {
  username : String,
  bio : Option String,
  image : Option String,
  following : Bool
};

pub data Account = Account {
  username : Input String,
  email : Input String,
  password : Input String,
  bio : Input String,
  image : Input String
};

data Login = Login Int;

store users : Table Int User;
store lastId : Ref {server} Int = ref 0;
store byName : Index String Int User = Index.unique users (\_ user. [user.username]);
store byEmail : Index String Int User = Index.unique users (\_ user. [String.toLower user.email]);
store hashes : Table Int String;
/// The follower comes first.
store follows : Table (Int, Int) Unit;

// Logins

pub server tokenFor : User -> String = \user. Sealed.toText (Sealed.seal (Login user.id));
pub server remember : User -> Unit = \user. Cookie.set "login" (Time.days 30) (Login user.id);
pub logOut : Unit -server-> Unit = \_. Cookie.remove "login";

/// The user, for a request that anyone may make.
pub server viewer : Caller -> Answer (Option User) = \caller. do {
  let userOf = \(Login id). Table.get id users;
  case caller {
    Nobody => Ok None;
    ByCookie => Ok (Cookie.get "login" |> Option.andThen userOf);
    ByToken token => case Sealed.fromText token
        |> Option.andThen (\login. userOf (Sealed.unseal login)) {
      None => Err (Problem 401 "token" "is invalid");
      user => Ok user
    }
  }
};

/// The user, for a request that needs one.
pub server member : Caller -> Answer User = \caller.
  viewer caller |> Result.andThen (Option.toResult (Problem 401 "token" "is missing"));

/// Spaces count in a password, so only an empty one is blank.
passwordOf : Account -> Answer String = \account. case account.password {
  Json.Present (Some password) if password != "" => Ok password;
  _ => Err (blank "password")
};

pub server logIn : Account -> Answer User = \account. do {
  let? email = needed "email" None account.email;
  let? password = passwordOf account;
  let matches = \id.
    Option.map (Crypto.verifyPassword password) (Table.get id hashes) == Some True;
  case Index.first (String.toLower email) byEmail {
    Some (id, user) if matches id => Ok user;
    _ => Err (Problem 401 "credentials" "invalid")
  }
};

// Accounts

server save : User -> Account -> Answer User = \old account. do {
  let? username = needed "username" (Some old.username) account.username;
  let? email = needed "email" (Some old.email) account.email;
  let keepsHash = account.password == Json.Absent and Table.member old.id hashes;
  let? password = if keepsHash then Ok "" else passwordOf account;
  let claim = \subject holder.
    require
      (Option.withDefault old.id (Option.map fst holder) == old.id)
      (Problem 409 subject "has already been taken");
  let? () = claim "username" (Index.first username byName);
  let? () = claim "email" (Index.first (String.toLower email) byEmail);
  let (bio, image) = (optional old.bio account.bio, optional old.image account.image);
  let user = User { id = old.id, username, email, bio, image };
  if not keepsHash then Table.put user.id (Crypto.hashPassword password) hashes;
  Table.put user.id user users;
  Ok user
};

pub server signUp : Account -> Answer User = \account. do {
  let plain = account with { bio = Json.Absent, image = Json.Absent };
  let? user = save (User (!lastId + 1) "" "" None None) plain;
  lastId := user.id;
  Ok user
};

pub update : server: Caller -> Account -> Answer User = \caller account.
  member caller |> Result.andThen (\user. save user account);

// Profiles

pub server idOf : String -> Option Int = \username. Index.first username byName |> Option.map fst;

pub server followedBy : User -> List Int = \user.
  Table.rising (Range.under user.id Range.all) follows
    |> Stream.toList
    |> List.map (\((_, followed), ()). followed);

pub server profileOf : Option User -> Int -> Profile = \me id. do {
  let User { username, bio, image } =
    Table.get id users |> Option.expect "users are never removed";
  let following = case me { Some user => Table.member (user.id, id) follows; None => False };
  Profile { username, bio, image, following }
};

pub server profile : Caller -> String -> Answer Profile = \caller username. do {
  let? me = viewer caller;
  found "profile" (idOf username) |> Result.map (profileOf me)
};

pub follow : server: Caller -> String -> Bool -> Answer Profile = \caller username isOn. do {
  let? me = member caller;
  let? id = found "profile" (idOf username);
  if isOn then Table.put (me.id, id) () follows else Table.remove (me.id, id) follows;
  Ok (profileOf (Some me) id)
};
