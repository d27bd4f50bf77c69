// # Calling other services

/// Sends a request with a method, a URL, headers and a body, and follows redirects. Any status is `Ok`, and an `Err`
/// says why no response came. This is a host function, as are `get` and `postJson`.
///
/// On the server it ends the step: the writes before it are committed, and the rest is another transaction. So a
/// conflict never sends a request twice. A server refuses addresses that are not public, unless `--allow-outbound`
/// names the host.
///
///     Http.send "DELETE" "https://api.example.com/carts/7" [("authorization", "Bearer 123")] Bytes.empty
///     // type-checks
///     Http.send "GET" "ftp://example.com" [] Bytes.empty
///     // => Err "cannot send the request: its URL does not start with http:// or https://"
pub send : String -> String -> List (String, String) -> Bytes -> Result Response String =
  \method url headers body. case exchange method url headers body {
    Some (Ok (status, names, content)) => Ok (Response status names content);
    Some (Err reason) => Err reason;
    // A repeated delivery has resumed the continuation that an earlier one recorded.
    None => send method url headers body;
  };

// The primitive may end the step, so it must be the last thing that its function does.
exchange : String -> String -> List (String, String) -> Bytes ->
  Option (Result (Int, List (String, String), Bytes) String) =
  \method url headers body. sendParts method url headers body;

sendParts : String -> String -> List (String, String) -> Bytes ->
  Option (Result (Int, List (String, String), Bytes) String) = %http_send;

/// A `GET` with no headers of its own.
///
///     Http.get "https://example.com/rates.json" |> Result.map (.status) // type-checks
pub get : String -> Result Response String = \url. send "GET" url [] Bytes.empty;

/// A `POST` of the value, as `Json.encode` writes it.
///
///     Http.postJson "https://example.com/hooks" [("id", 7)] // type-checks
pub postJson : String -> a -> Result Response String = \url value.
  send "POST" url [("content-type", "application/json")] (Bytes.fromString (Json.encode value));
