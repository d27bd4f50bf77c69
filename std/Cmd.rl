/// Commands: work that an `App` starts from `init` or `update`, and that ends in a message. Commands run beside the
/// page and beside each other, so the page takes input while they wait.

/// The names that `latest` has given it, and its action.
pub opaque data Cmd m = Cmd (List String) (Unit -client-> m);

/// Runs the function, which may call the server, and gives its result as a message. A failure shows in the banner.
///
///     Cmd.run (\_. do { Sys.sleep 3000; "time is up" }) // type-checks
pub run : client: (Unit -> m) -> Cmd m = \action. Cmd [] action;

/// As `run`, but the message is made from the result or from the failure.
///
///     data Message = Counted (Result Int String);
///     Cmd.attempt (\_. (\server: _. 42) ()) Counted // type-checks
pub attempt : client: (Unit -> a) -> (Result a String -> m) -> Cmd m = \action toMessage.
  run (\_. toMessage (try action));

/// The same command, after whose start an earlier one of this name gives no message. The earlier one still runs to its
/// end. So the answer to an old search cannot replace the answer to a later one.
///
///     Cmd.latest "search" (Cmd.run (\_. ["tea", "teapot"])) // type-checks
pub latest : String -> Cmd m -> Cmd m = \name (Cmd names action). Cmd (name :: names) action;

/// Turns the message of a part into one of the whole.
///
///     Cmd.map Some (Cmd.run (\_. 1)) // type-checks
pub map : client: (m -> n) -> Cmd m -> Cmd n = \f (Cmd names action). Cmd names (\_. f (action ()));
