/// The world of the tier that calls it. These are host functions: to use one on the server from the client, wrap it
/// in a server function, which decides what a client may ask for.

/// The client's command-line arguments, without the program's name. The server has none.
pub args : Unit -> List String = %sys_args;

/// An environment variable.
pub env : String -> Option String = %sys_env;

/// A file's text, or why it cannot be read. A leading byte-order mark is dropped, bytes that are not UTF-8 become
/// U+FFFD, and line ends stay as they are; `String.lines` takes both kinds.
pub readFile : String -> Result String String = %sys_read_file;

/// `writeFile path text` makes or replaces a file. A step that fails does not undo it.
pub writeFile : String -> String -> Result Unit String = %sys_write_file;

/// As `writeFile`, but it adds to the file's end.
pub appendFile : String -> String -> Result Unit String = %sys_append_file;

/// Writes the text to standard error.
pub printError : String -> Unit = %sys_print_error;

/// The milliseconds since 1970 began, in UTC.
pub now : Unit -> Int = %sys_now;

randomBits : Unit -> Int = %sys_random;

/// A number from 0 up to, but without, the bound, each as likely, from the system's secure source. A bound below 1 fails.
pub random : Int -> Int = \bound.
  if bound < 1 then fail "Sys.random needs a bound of at least 1"
  else let { bits = Int.bitAnd (randomBits ()) Int.maxValue }
    // The last, partial run of `bound` numbers would favour small results.
    if bits - bits % bound > Int.maxValue - (bound - 1) then random bound else bits % bound
  end;

/// A number from 0.0 up to, but without, 1.0.
pub randomFloat : Unit -> Float = \_. Int.toFloat (random 0x20000000000000) / 9007199254740992.0;

/// Waits this many milliseconds.
pub sleep : Int -> Unit = %sys_sleep;

stop : Int -> Unit = %sys_exit;

/// Ends the client with this status, modulo 256. No `try` catches that. On the server it fails.
pub exit : Int -> a = \status. do { stop status; exit status };
