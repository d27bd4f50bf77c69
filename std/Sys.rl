/// The world of the tier that calls it. These are host functions: to use one on the server from the client, wrap it
/// in a server function, which decides what a client may ask for.

// # The process

/// The client's command-line arguments, without the program's name. The server has none.
///
///     List.head (Sys.args ()) |> Option.withDefault "no argument" // natively => "no argument"
pub args : Unit -> List String = %sys_args;

/// An environment variable.
///
///     Sys.env "GREETING_OF_THE_DAY" |> Option.withDefault "Hello" // on the server => "Hello"
pub env : String -> Option String = %sys_env;

// # Files

/// A file's text, or why it cannot be read. A leading byte-order mark is dropped, bytes that are not UTF-8 become
/// U+FFFD, and line ends stay as they are; `String.lines` takes both kinds.
///
///     Sys.readFile "missing.txt" |> Result.withDefault "" // on the server => ""
pub readFile : String -> Result String String = %sys_read_file;

/// `writeFile path text` makes or replaces a file. A step that fails does not undo it.
///
///     do { Sys.writeFile "a.txt" "one"; Sys.readFile "a.txt" } // on the server => Ok "one"
pub writeFile : String -> String -> Result Unit String = %sys_write_file;

/// As `writeFile`, but it adds to the file's end.
///
///     do { Sys.writeFile "b.txt" "one"; Sys.appendFile "b.txt" ", two"; Sys.readFile "b.txt" }
///     // on the server => Ok "one, two"
pub appendFile : String -> String -> Result Unit String = %sys_append_file;

/// A file's bytes, or why it cannot be read.
///
///     do { Sys.writeFile "c.txt" "é"; Sys.readBytes "c.txt" } // on the server => Ok (Bytes.fromList [195, 169])
pub readBytes : String -> Result Bytes String = %sys_read_bytes;

/// As `writeFile`, with bytes.
///
///     do { Sys.writeBytes "d.txt" (Bytes.fromList [72, 105]); Sys.readFile "d.txt" } // on the server => Ok "Hi"
pub writeBytes : String -> Bytes -> Result Unit String = %sys_write_bytes;

// # Standard error

/// Writes the text to standard error.
///
///     Sys.printError "warning: the disk is nearly full\n" // => ()
pub printError : String -> Unit = %sys_print_error;

// # Time and chance

/// The milliseconds since 1970 began, in UTC.
///
///     Sys.now () > 1_700_000_000_000 // => True
pub now : Unit -> Int = %sys_now;

randomBits : Unit -> Int = %sys_random;

/// A number from 0 up to, but without, the bound, each as likely, from the system's secure source. A bound below 1 fails.
///
///     List.member (Sys.random 3) [0, 1, 2] // => True
pub random : Int -> Int = \bound.
  if bound < 1 then fail "Sys.random needs a bound of at least 1"
  else let { bits = Int.bitAnd (randomBits ()) Int.maxValue }
    // The last, partial run of `bound` numbers would favour small results.
    if bits - bits % bound > Int.maxValue - (bound - 1) then random bound else bits % bound
  end;

/// A number from 0.0 up to, but without, 1.0.
///
///     Sys.randomFloat () < 1.0 // => True
pub randomFloat : Unit -> Float = \_. Int.toFloat (random 0x20000000000000) / 9007199254740992.0;

// # Waiting and ending

/// Waits this many milliseconds.
///
///     do { let start = Sys.now (); Sys.sleep 20; Sys.now () - start >= 15 } // => True
pub sleep : Int -> Unit = %sys_sleep;

stop : Int -> Unit = %sys_exit;

/// Ends the client with this status, modulo 256. No `try` catches that. On the server it fails.
///
///     case String.toInt "7" { Some count => count; None => Sys.exit 2 } // natively => 7
pub exit : Int -> a = \status. do { stop status; exit status };
