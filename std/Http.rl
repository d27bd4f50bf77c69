/// Requests and responses. A main file's `serve : Http.Request -server-> Http.Response` answers browsers, `curl` and
/// other services, each request in a transaction.

// The module goes on in the files of `Http/`.

// # Requests

/// The method is as it was sent, but is `GET` for a `HEAD`. The path's segments and the query are decoded, as in a
/// `Url`. The names of the headers are in small letters.
pub data Request = Request {
  method : String,
  path : List String,
  query : List (String, String),
  headers : List (String, String),
  body : Bytes,
};

/// A request with a method and an address, and no headers or body. A test can give it to `serve`.
///
///     (Http.request "GET" "/tasks/7?full").path // => ["tasks", "7"]
pub request : String -> String -> Request = \method address. case Url.parse address {
  Some (Url path query _) => Request method path query [] Bytes.empty;
  None => fail "the address \{address} has a malformed escape";
};

/// The first header of this name, in any case.
///
///     Http.header "Accept" ((Http.request "GET" "/") with { headers = [("accept", "*/*")] }) // => Some "*/*"
pub header : String -> Request -> Option String = \name (Request _ _ _ headers _). findHeader name headers;

findHeader : String -> List (String, String) -> Option String = \name headers. do {
  let wanted = String.toLower name;
  Option.map snd (List.find (\(other, _). isNamed wanted other) headers)
};

isNamed : String -> String -> Bool = \lower name.
  name == lower or String.length name == String.length lower and String.toLower name == lower;

/// The first parameter of this name in the query.
///
///     Http.param "tag" (Http.request "GET" "/?tag=green+tea&tag=cake") // => Some "green tea"
pub param : String -> Request -> Option String = \name (Request _ _ query _ _). List.lookup name query;

/// Every parameter of this name in the query.
///
///     Http.params "tag" (Http.request "GET" "/?tag=tea&page=2&tag=") // => ["tea", ""]
pub params : String -> Request -> List String = \name (Request _ _ query _ _). valuesOf name query;

valuesOf : String -> List (String, a) -> List a = \name pairs.
  List.map snd (List.filter (\(other, _). other == name) pairs);

// # Responses

/// The server adds `Content-Length` itself. A status outside 200 to 599 is a failure when it is sent.
pub data Response = Response { status : Int, headers : List (String, String), body : Bytes };

/// A status with no body.
///
///     (Http.empty 204).status // => 204
pub empty : Int -> Response = \status. Response status [] Bytes.empty;

/// A status, a media type and a body.
///
///     (Http.bytes 200 "image/gif" (Bytes.fromString "GIF89a")).headers // => [("content-type", "image/gif")]
pub bytes : Int -> String -> Bytes -> Response = \status mediaType body.
  Response status [("content-type", mediaType)] body;

/// Plain text.
///
///     Bytes.toString (Http.text 404 "no such task").body // => Some "no such task"
pub text : Int -> String -> Response = \status content.
  bytes status "text/plain; charset=utf-8" (Bytes.fromString content);

/// A value as `Json.encode` writes it.
///
///     Bytes.toString (Http.json 200 [Some 1, None]).body // => Some "[1,null]"
pub json : Int -> a -> Response = \status value.
  bytes status "application/json" (Bytes.fromString (Json.encode value));

/// A view as `Html.renderSafe` writes it. An `html` element gets its doctype.
///
///     Bytes.toString (Http.html 200 (Html.p [] [Html.text "1 < 2"])).body // => Some "<p>1 &lt; 2</p>"
pub html : Int -> Html m -> Response = \status view. do {
  let markup = Html.renderSafe view;
  let document = case view { Element "html" _ _ => "<!doctype html>" ++ markup; _ => markup };
  bytes status "text/html; charset=utf-8" (Bytes.fromString document)
};

/// Status 303, which has a browser `GET` the address. So a reload does not send a form again.
///
///     (Http.redirect "/tasks").headers // => [("location", "/tasks")]
pub redirect : String -> Response = \address. withHeader "location" address (empty 303);

/// The response with this header in place of any of that name. Only `Set-Cookie` headers add up. A line break in the
/// name or the value is a failure.
///
///     (Http.withHeader "Content-Type" "text/csv" (Http.text 200 "a,b")).headers // => [("content-type", "text/csv")]
///     Http.withHeader "x-name" "a\nb" (Http.empty 200) // fails: a header may not have a line break in it
pub withHeader : String -> String -> Response -> Response = \name value (Response status headers body). do {
  if hasLineBreak name or hasLineBreak value then fail "a header may not have a line break in it";
  let lower = String.toLower name;
  let others = List.filter (\(other, _). lower == "set-cookie" or not (isNamed lower other)) headers;
  Response status (List.append others [(lower, value)]) body
};

hasLineBreak : String -> Bool = \line. String.contains "\n" line or String.contains "\r" line;

/// A response's first header of this name, in any case.
///
///     Http.responseHeader "Location" (Http.redirect "/") // => Some "/"
pub responseHeader : String -> Response -> Option String = \name (Response _ headers _). findHeader name headers;

/// The page of a program that was built with `--web`, or 404 if it has none. This is a host function.
///
///     \server: path. if path == ["ping"] then Http.text 200 "pong" else Http.page () // type-checks
pub page : Unit -server-> Response = \_. case pageParts () {
  Some (headers, markup) => Response 200 headers (Bytes.fromString markup);
  None => text 404 "there is nothing here\n";
};

pageParts : Unit -server-> Option (List (String, String), String) = %http_page;
