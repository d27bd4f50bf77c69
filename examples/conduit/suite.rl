// `rpcc test examples/conduit/suite.rl`
import Api;
import Screen (Screen);

data Token = Token { token : String };
data Signed = Signed { user : Token };
data Slug = Slug { slug : String };
data Listed = Listed { articles : List Slug, articlesCount : Int };

/// The status and the text of an answer. A body has `'` for each `"`.
call : server: String -> String -> String -> (Int, String) = \token line body. do {
  let (method, target) = String.splitOnce " " line |> Option.expect "a method and a path";
  let headers = if token == "" then [] else [("authorization", "Token \{token}")];
  let body = Bytes.fromString (String.replace "'" "\"" body);
  let request = Http.request method target with { headers, body };
  let response = Api.respond request.path request;
  (response.status, Bytes.toString response.body |> Option.expect "UTF-8")
};

has : Int -> String -> (Int, String) -> Unit = \status part (found, text). do {
  Test.equal status found;
  if not (String.contains (String.replace "'" "\"" part) text) then fail "\{text} lacks \{part}"
};

join : String -> String = \name. do {
  let body = "{'user':{'username':'\{name}','email':'\{name}@example.com','password':'secret'}}";
  (Json.decode (snd (call "" "POST /users" body)) |> Result.orFail : Signed).user.token
};

write = \token tags. do {
  let body = "{'article':{'title':'A b','description':'d','body':'b','tagList':\{show tags}}}";
  call token "POST /articles" body |> has 201 "'body':'b'"
};

lists : String -> String -> List String -> Int -> Unit = \token target slugs count. do {
  let Listed articles articlesCount =
    call token "GET \{target}" "" |> snd |> Json.decode |> Result.orFail;
  Test.equal (slugs, count) (List.map (.slug) articles, articlesCount)
};

test "an account changes only where it is told to" = do {
  let (ann, _) = (join "ann", join "bo");
  let put = \(members : String). call ann "PUT /user" "{'user':{\{members}}}";
  put "'bio':'hi','username':'anna'" |> has 200 "'username':'anna','bio':'hi','image':null";
  put "'password':'other'" |> has 200 "'bio':'hi'";
  put "'bio':null" |> has 200 "'bio':null";
  put "'email':null" |> has 422 "{'errors':{'email':[";
  put "'username':'bo'" |> has 409 "'username':['has already been taken']";
  let logIn = \(password : String).
    call "" "POST /users/login" "{'user':{'email':'ann@example.com','password':'\{password}'}}";
  logIn "secret" |> has 401 "'credentials':['invalid']";
  logIn "other" |> has 200 "'username':'anna'"
};

test "a route ignores the members of other routes" = do {
  let body = "{'article':1,'user':{'username':'a','email':'a@example.com','password':'p','bio':1}}";
  call "" "POST /users" body |> has 201 "'bio':null";
  call "" "POST /users/login" body |> has 200 "'username':'a'"
};

test "a password may be all spaces" = do {
  let body = "{'user':{'username':'a','email':'a@example.com','password':'  '}}";
  call "" "POST /users" body |> has 201 "'username':'a'";
  call "" "POST /users/login" body |> has 200 "'username':'a'";
  call "" "POST /users/login" (String.replace "  " "" body) |> has 422 "'password':["
};

test "a long title has a short slug" = do {
  let body = "{'article':{'title':'\{String.repeat 100_000 "a"}','description':'d','body':'b'}}";
  call (join "ann") "POST /articles" body |> has 201 "'slug':'\{String.repeat 80 "a"}-1'"
};

test "the user is checked first, then the thing, its owner and the body" = do {
  let (ann, bo) = (join "ann", join "bo");
  write ann ["x"];
  call "" "PUT /articles/none" "?" |> has 401 "'token':['is missing']";
  call "junk" "PUT /articles/none" "?" |> has 401 "'token':['is invalid']";
  call bo "PUT /articles/none" "?" |> has 404 "'article':['not found']";
  call bo "PUT /articles/a-b-1" "?" |> has 403 "'article':['forbidden']";
  call ann "PUT /articles/a-b-1" "?" |> has 422 "'body':[";
  call ann "PUT /articles/a-b-1" "{'article':{'tagList':null}}" |> has 422 "'tagList':[";
  call ann "PUT /articles/a-b-1" "{'article':{'tagList':[]}}" |> has 200 "'tagList':[]"
};

test "filters combine, and lists follow a deletion" = do {
  let (ann, bo) = (join "ann", join "bo");
  List.each (\(token, tags). write token tags) [(ann, ["x", "y"]), (bo, ["x"]), (ann, ["x"])];
  call bo "POST /articles/a-b-1/favorite" "" |> has 200 "'favorited':true,'favoritesCount':1";
  call bo "POST /profiles/ann/follow" "" |> has 200 "'following':true";
  lists "" "/articles?limit=1&offset=1" ["a-b-2"] 3;
  lists "" "/articles?tag=x&author=ann" ["a-b-3", "a-b-1"] 2;
  lists "" "/articles?tag=x&favorited=bo" ["a-b-1"] 1;
  lists "" "/articles?author=nobody" [] 0;
  lists bo "/articles/feed" ["a-b-3", "a-b-1"] 2;
  call ann "DELETE /articles/a-b-1" "" |> has 204 "";
  lists "" "/articles?favorited=bo" [] 0;
  call "" "GET /tags" "" |> has 200 "{'tags':['x']}"
};

test "only its writer removes a comment" = do {
  let (ann, bo) = (join "ann", join "bo");
  write ann ["x"];
  call bo "POST /articles/a-b-1/comments" "{'comment':{'body':'hi'}}" |> has 201 "'id':1";
  call ann "DELETE /articles/a-b-1/comments/1" "" |> has 403 "'comment':['forbidden']";
  call bo "DELETE /articles/a-b-1/comments/1" "" |> has 204 "";
  call "" "GET /articles/a-b-1/comments" "" |> has 200 "{'comments':[]}"
};

test "a screen takes one round trip, and asks a guest to sign in" = do {
  let load = \_. Screen.load (Url.fromPath ["settings"]);
  Test.equal (1, (None, Ok SignIn)) (Test.roundTrips load, load ())
};
