/// Values that a client keeps for the server, and can neither read nor make. They work in `serve` and in remote calls.
/// These are host functions of the server, since a client that could set a cookie could log in as anyone.

/// Has the client keep a value under a name, for this many milliseconds. The cookie is set only if the step commits,
/// and the rest of the step sees it at once. One of more than 4,096 bytes, once sealed, is a failure.
///
///     do { Cookie.set "user" 3_600_000 "Ada"; Cookie.get @String "user" } // on the server => Some "Ada"
pub set : server: String -> Int -> a -> Unit = \name life value. put value name life;

put : server: a -> String -> Int -> Unit = %cookie_set;

/// The value, or `None` if the cookie is absent, forged, expired or of another type. So is every cookie in a request
/// from another site that is not a `GET`.
///
///     do { Cookie.set "user" 3_600_000 "Ada"; Cookie.get @Int "user" } // on the server => None
pub get : String -server-> Option a = %cookie_get;

/// Has the client forget the cookie. A copy that someone has kept stays good until it expires.
///
///     do { Cookie.set "user" 3_600_000 "Ada"; Cookie.remove "user"; Cookie.get @String "user" }
///     // on the server => None
pub remove : String -server-> Unit = \name. put () name 0;
