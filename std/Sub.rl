/// Subscriptions: sources of messages outside the view of an `App`. A source runs for as long as `subscriptions` lists
/// it, and a message is made by the function that is listed when its turn comes.

// `web/runtime/page/subscriptions.js` starts a source by its name.

/// The name of its source, and how it makes a message from what the source says.
pub opaque data Sub m = Sub String (String -client-> Option m);

/// The message for each change of the address: by a link, by Back or Forward, or by `Browser.push` or `replace`. While
/// there is one, a plain click on a link to the same site loads nothing.
///
///     Sub.url (\url. url.path) // type-checks
pub url : client: (Url -> m) -> Sub m = \toMessage. do {
  Browser.history "watch" "";
  Sub "url" (\address. Some (toMessage (Browser.urlOf address)))
};

/// The message every so many milliseconds, from the time. While a tick waits for its turn, no other is added.
///
///     Sub.every 1000 Time.toMillis // type-checks
pub every : client: Int -> (Time -> m) -> Sub m = \interval toMessage.
  Sub ("every " ++ intToString interval) (\now. Option.map (\millis. toMessage (Time.fromMillis millis)) (String.toInt now));

/// Perhaps a message for each event of this type on the window. `e` is read as for `Html.on`.
///
///     data Key = Key { key : String };
///     Sub.event "keydown" (\(Key key). if key == "?" then Some "help" else None) // type-checks
pub event : client: String -> (e -> Option m) -> Sub m = \name toMessage.
  Sub ("on " ++ Html.withReader name toMessage) (\json. toMessage (Html.readEvent name json));

/// A message for the function's result now, and for each change of it, as `Live.watch` finds them. A failure is an
/// `Err`, after which the watch goes on. The watch starts again only when the function or what it captures differs.
///
///     store likes : Ref {server} Int = ref 0;
///     Sub.watch (\_. !likes) (Result.withDefault 0) // type-checks
pub watch : (Unit -server-> a) -client-> (Result a String -client-> m) -client-> Sub m = \query toMessage.
  Sub (Option.withDefault "" (Live.source query)) (\_. Option.map toMessage (Live.result query));

/// The message for `False` when the page's watches lose the server, and for `True` when they have it again. A change
/// of replica that works at once gives neither.
///
///     Sub.online not // type-checks
pub online : client: (Bool -> m) -> Sub m = \toMessage.
  Sub (Option.withDefault "" (Live.onlineSource ())) (\said. Some (toMessage (said == "true")));

// What a `foreign` item that gives a `Sub` does with the name of its source.
fromForeign : String -client-> Sub m = \source.
  Sub source (\json. case Json.decode json {
    Ok message => Some message;
    Err reason => fail ("a foreign subscription sent a value of another type: " ++ reason)
  });

/// Turns the messages of a part into those of the whole.
///
///     Sub.map Some (Sub.every 1000 Time.toMillis) // type-checks
pub map : client: (m -> n) -> Sub m -> Sub n = \f (Sub source toMessage). Sub source (\said. Option.map f (toMessage said));
