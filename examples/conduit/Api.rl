// RealWorld's JSON interface, over the functions that the page calls.
import Answer (..);
import Articles (Draft, Filter, Window);
import Http (Request, Response);
import Users (Account, Caller, User);

data Session = Session {
  email : String,
  token : String,
  username : String,
  bio : Option String,
  image : Option String
};

data NewComment = NewComment { body : Input String };

// A route decodes only its own members, so that it ignores any other, whatever its type.
data Credentials = Credentials { email : Input String, password : Input String };
data NewUser = NewUser { username : Input String, email : Input String, password : Input String };
data UserBody a = UserBody { user : Option a };
data ArticleBody = ArticleBody { article : Option Draft };
data CommentBody = CommentBody { comment : Option NewComment };

callerOf : Request -> Caller = \request. case Http.header "authorization" request
    |> Option.map String.words {
  None => Nobody;
  Some [scheme, token] if List.member (String.toLower scheme) ["token", "bearer"] => ByToken token;
  Some _ => ByToken ""
};

open : String -> (body -> Option a) -> Request -> Answer a = \name member request.
  case Http.readJson request {
    Ok envelope => Option.toResult (blank name) (member envelope);
    Err cause => Err (Problem 422 "body" cause)
  };

account : Request -> Answer a = \request. open "user" (\(UserBody user). user) request;

reply : Int -> String -> Answer a -> Answer Response = \status name answer.
  Result.map (\content. Http.json status (Map.singleton name content)) answer;

noContent : Answer Unit -> Answer Response = \answer.
  Result.map (\(). Response 204 [] Bytes.empty) answer;

server session : Int -> Answer User -> Answer Response = \status answer. do {
  let? user @ User { email, username, bio, image } = answer;
  reply status "user" (Ok (Session { email, token = Users.tokenFor user, username, bio, image }))
};

server route : List String -> Request -> Answer Response = \path request. do {
  let caller = callerOf request;
  let number = \name.
    Http.param name request |> Option.andThen String.toInt |> Option.filter (\n. n >= 0);
  let window =
    Window (Option.withDefault 0 (number "offset")) (Option.withDefault 20 (number "limit"));
  let filter = \(name, make). Http.param name request |> Option.map make;
  let draft = \_. open "article" (\(ArticleBody draft). draft) request;
  // What is wrong with a body is told last, so a route that has one makes its other checks first.
  case (request.method, path) {
    ("POST", ["users"]) => do {
      let? NewUser username email password = account request;
      Users.signUp (Account username email password Json.Absent Json.Absent) |> session 201
    };
    ("POST", ["users", "login"]) => do {
      let? Credentials email password = account request;
      Users.logIn (Account Json.Absent email password Json.Absent Json.Absent) |> session 200
    };
    ("GET", ["user"]) => Users.member caller |> session 200;
    ("PUT", ["user"]) => do {
      let? _ = Users.member caller;
      account request |> Result.andThen (Users.update caller) |> session 200
    };
    ("GET", ["profiles", name]) => Users.profile caller name |> reply 200 "profile";
    (method @ ("POST" | "DELETE"), ["profiles", name, "follow"]) =>
      Users.follow caller name (method == "POST") |> reply 200 "profile";
    ("GET", ["articles"]) => do {
      let filters =
        List.filterMap filter [("tag", Tag), ("author", Author), ("favorited", Favorited)];
      Articles.list caller filters window |> Result.map (Http.json 200)
    };
    ("GET", ["articles", "feed"]) => Articles.feed caller window |> Result.map (Http.json 200);
    ("POST", ["articles"]) => do {
      let? _ = Users.member caller;
      draft () |> Result.andThen (Articles.publish caller) |> reply 201 "article"
    };
    ("GET", ["articles", slug]) => Articles.get caller slug |> reply 200 "article";
    ("PUT", ["articles", slug]) => do {
      let? _ = Articles.owned caller slug;
      draft () |> Result.andThen (Articles.update caller slug) |> reply 200 "article"
    };
    ("DELETE", ["articles", slug]) => Articles.remove caller slug |> noContent;
    (method @ ("POST" | "DELETE"), ["articles", slug, "favorite"]) =>
      Articles.favorite caller slug (method == "POST") |> reply 200 "article";
    ("GET", ["articles", slug, "comments"]) =>
      Articles.comments caller slug |> reply 200 "comments";
    ("POST", ["articles", slug, "comments"]) => do {
      let? _ = Users.member caller;
      let? _ = Articles.find slug;
      let? NewComment body = open "comment" (\(CommentBody comment). comment) request;
      Articles.comment caller slug body |> reply 201 "comment"
    };
    ("DELETE", ["articles", slug, "comments", id]) =>
      Articles.removeComment caller slug (Option.withDefault 0 (String.toInt id)) |> noContent;
    ("GET", ["tags"]) => Ok (Articles.tags ()) |> reply 200 "tags";
    _ => found "route" None
  }
};

pub server respond : List String -> Request -> Response = \path request. case route path request {
  Ok response => response;
  Err (Problem status subject complaint) =>
    Http.json status (Map.singleton "errors" (Map.singleton subject [complaint]))
};
