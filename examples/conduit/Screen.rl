// What each address shows.
import Answer (..);
import Articles (Article, Filter, Listing, Window);
import Users (Caller, Profile, User);

pub data Screen
  = Home Listing (List String)
  | Person Profile Listing
  | Reading Article
  | Editor (Option Article)
  | Settings User
  | SignIn
  | SignUp;

pub pageSize = 10;

pub pageOf : Url -> Int = \url.
  Url.param "page" url
    |> Option.andThen String.toInt
    |> Option.withDefault 1
    |> Int.clamp 1 1_000_000;

server screenAt : Url -> Answer Screen = \url. do {
  let window = Window ((pageOf url - 1) * pageSize) pageSize;
  let home = \answer. Result.map (\listing. Home listing (List.take 20 (Articles.tags ()))) answer;
  let person = \name filter.
    Result.map2 Person (Users.profile ByCookie name) (Articles.list ByCookie [filter] window);
  case url.path {
    [] => home (Articles.list ByCookie [] window);
    ["feed"] => home (Articles.feed ByCookie window);
    ["tag", tag] => home (Articles.list ByCookie [Tag tag] window);
    ["profile", name] => person name (Author name);
    ["profile", name, "favorites"] => person name (Favorited name);
    ["article", slug] => Articles.get ByCookie slug |> Result.map Reading;
    ["editor"] => Users.member ByCookie |> Result.map (\_. Editor None);
    ["editor", slug] => do {
      let? _ = Articles.owned ByCookie slug;
      Articles.get ByCookie slug |> Result.map (\article. Editor (Some article))
    };
    ["settings"] => Users.member ByCookie |> Result.map Settings;
    ["login"] => Ok SignIn;
    ["register"] => Ok SignUp;
    _ => found "page" None
  }
};

/// The user's name and a whole screen, in one round trip and from one state of the store.
pub load : Url -server-> (Option String, Answer Screen) = \url. (
  Users.member ByCookie |> Result.toOption |> Option.map (\(User { username }). username),
  case screenAt url { Err (Problem { status = 401 }) => Ok SignIn; answer => answer }
);
