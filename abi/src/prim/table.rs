//! The declaration of every primitive. One with no comment means what the library function that wraps it means.
//!
//! A row has the name, the type, and then the [`PrimClass`], [`Effect`], [`Access`], [`TypeUse`] and [`Browser`].

use super::facts::{Access, Browser, Effect, Facts, PrimClass, TypeUse};

macro_rules! prims {
    ($(
        $(#[$doc:meta])*
        $variant:ident $name:literal [$($ty:tt)->+]
        $class:ident $effect:ident $access:ident $type_use:ident $browser:ident;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Prim {
            $($(#[$doc])* $variant,)*
        }

        const FACTS: &[Facts] = &[$(Facts {
            name: $name,
            ty: &[$(crate::prim_type!($ty)),+],
            class: PrimClass::$class,
            effect: Effect::$effect,
            access: Access::$access,
            type_use: TypeUse::$type_use,
            browser: Browser::$browser,
        },)*];

        impl Prim {
            pub const ALL: &[Prim] = &[$(Prim::$variant,)*];

            pub(super) const fn facts(self) -> &'static Facts {
                &FACTS[self as usize]
            }
        }
    };
}

prims! {
    // Numbers
    Add "add" [number -> number -> number] Inline Pure Open Any Direct;
    Sub "sub" [number -> number -> number] Inline Pure Open Any Direct;
    Mul "mul" [number -> number -> number] Inline Pure Open Any Direct;
    /// On `Int`, a zero divisor fails with `division by zero`.
    Div "div" [number -> number -> number] Inline Fails Open Any Direct;
    Rem "rem" [Int -> Int -> Int] Inline Fails Open Any Direct;
    Neg "neg" [number -> number] Inline Pure Open Any Direct;
    BitAnd "bit_and" [Int -> Int -> Int] Inline Pure Open Any Direct;
    BitOr "bit_or" [Int -> Int -> Int] Inline Pure Open Any Direct;
    BitXor "bit_xor" [Int -> Int -> Int] Inline Pure Open Any Direct;
    /// Shifts take their count modulo 64.
    ShiftLeft "shift_left" [Int -> Int -> Int] Inline Pure Open Any Direct;
    /// Keeps the sign.
    ShiftRight "shift_right" [Int -> Int -> Int] Inline Pure Open Any Direct;
    IntToFloat "int_to_float" [Int -> Float] Inline Pure Open Any Direct;
    /// Truncates and saturates; a NaN gives 0.
    FloatToInt "float_to_int" [Float -> Int] Inline Pure Open Any Direct;
    FloatSqrt "float_sqrt" [Float -> Float] Inline Pure Open Any Direct;
    FloatPow "float_pow" [Float -> Float -> Float] Runtime Pure Open Any Direct;
    FloatExp "float_exp" [Float -> Float] Runtime Pure Open Any Direct;
    FloatLog "float_log" [Float -> Float] Runtime Pure Open Any Direct;
    FloatSin "float_sin" [Float -> Float] Runtime Pure Open Any Direct;
    FloatCos "float_cos" [Float -> Float] Runtime Pure Open Any Direct;
    FloatTan "float_tan" [Float -> Float] Runtime Pure Open Any Direct;
    FloatAsin "float_asin" [Float -> Float] Runtime Pure Open Any Direct;
    FloatAcos "float_acos" [Float -> Float] Runtime Pure Open Any Direct;
    FloatAtan2 "float_atan2" [Float -> Float -> Float] Runtime Pure Open Any Direct;

    // Any value
    /// Comparisons are structural. The backend emits those of scalars and strings.
    Eq "eq" [a -> a -> Bool] Typed Fails Open Compared Direct;
    Ne "ne" [a -> a -> Bool] Typed Fails Open Compared Direct;
    Lt "lt" [a -> a -> Bool] Typed Fails Open Compared Direct;
    Le "le" [a -> a -> Bool] Typed Fails Open Compared Direct;
    Gt "gt" [a -> a -> Bool] Typed Fails Open Compared Direct;
    Ge "ge" [a -> a -> Bool] Typed Fails Open Compared Direct;
    /// -1, 0 or 1, in the order of `<` made total (a NaN is the greatest `Float`).
    Compare "compare" [a -> a -> Int] Typed Fails Open Compared Direct;
    /// Bytes that sort as `Compare` sorts the values, and of which none is a prefix of another.
    SortKey "sort_key" [a -> Bytes] Typed Fails Open Compared Direct;
    Show "show" [a -> String] Typed Pure Open Shown Direct;
    JsonEncode "json_encode" [a -> String] Typed Fails Open Json Direct;
    JsonDecode "json_decode" [String -> (Result a String)] Typed Fails Open Json Direct;

    // Types as values. Only slicing emits these, and the evaluator has its own values for types.
    /// The description of the argument's type.
    Describe "describe" [a -> Int] Typed Pure Open Shown Direct;
    /// The parameters of a signature so far (0 for none), the next one's index, and its tier or description.
    BindVariable "bind_variable" [Int -> Int -> Int -> Int] Runtime Pure Open Any Direct;

    // Control
    Here "here" [Unit -> String] Inline Pure Open Any Direct;
    Fail "fail" [String -> a] Inline Fails Open Any Direct;
    Try "try" [(Unit -> a) -> (Result a String)] Typed Writes Open Any Suspends;
    /// Gives the function's result, or `Err` if the function fails on this tier. On the server it undoes the
    /// function's writes, and if the function may `call`, nothing but a return may follow it.
    Recover "recover" [(Unit -> (Result a String)) -> (Result a String)] Runtime Writes Open Any Suspends;

    // References
    RefNew "ref_new" [a -> (Ref a)] Inline Reads Open Any Direct;
    /// It counts as a write, since on the server it may fetch the content and renew its lease.
    RefGet "ref_get" [(Ref a) -> a] Inline Writes Open Any Direct;
    /// As `RefGet`, and it counts as a write: the caller is about to change the mutable arrays in the content.
    RefEdit "ref_edit" [(Ref a) -> a] Inline Writes Open Any Direct;
    RefSet "ref_set" [(Ref a) -> a -> Unit] Inline Writes Open Any Direct;

    // Arrays
    ArrayLength "array_length" [(Array a) -> Int] Inline Pure Open Any Direct;
    /// It fails outside the array.
    ArrayAt "array_at" [Int -> (Array a) -> a] Inline Fails Open Any Direct;
    ArrayFromList "array_from_list" [(List a) -> (Array a)] Typed Pure Open Any Direct;
    /// The library checks the bounds first.
    ArraySlice "array_slice" [Int -> Int -> (Array a) -> (Array a)] Typed Reads Open Any Direct;
    ArrayAppend "array_append" [(Array a) -> (Array a) -> (Array a)] Typed Pure Open Any Direct;

    // Mutable arrays, which only the library sees
    /// A negative length counts as 0.
    MutableNew "mutable_new" [Int -> a -> (MutableArray a)] Typed Fails Open Any Direct;
    MutableCopy "mutable_copy" [(Array a) -> (MutableArray a)] Runtime Reads Open Any Direct;
    /// It makes no copy, so the caller must not change the array while the result is in use.
    MutableFreeze "mutable_freeze" [(MutableArray a) -> (Array a)] Inline Reads Open Any Direct;
    MutableLength "mutable_length" [(MutableArray a) -> Int] Inline Reads Open Any Direct;
    /// This and the next fail outside the array, which they call a vector.
    MutableAt "mutable_at" [Int -> (MutableArray a) -> a] Inline Fails Open Any Direct;
    MutableSet "mutable_set" [Int -> a -> (MutableArray a) -> Unit] Inline Fails Open Any Direct;
    /// Gives the array to use from then on: the same if it had room, which the backend tests, and else a longer copy.
    MutablePush "mutable_push" [a -> (MutableArray a) -> (MutableArray a)] Typed Writes Open Any Direct;
    /// The library checks first that there is an element.
    MutablePop "mutable_pop" [(MutableArray a) -> a] Inline Writes Open Any Direct;
    /// A value's hash under a seed. Each back end has its own function. The backend emits that of a word.
    Hash "hash" [a -> Int -> Int] Typed Fails Open Compared Direct;
    /// A secret of the process. No program sees it, and no order of entries depends on it.
    HashSeed "hash_seed" [Unit -> Int] Runtime Reads Open Any Direct;

    // The contents of a `Buffer`, which only the library sees
    /// This and the next give the contents to use from then on, as `MutablePush` does.
    BufferAdd "buffer_add" [String -> Pieces -> Pieces] Runtime Writes Open Any Direct;
    BufferAddCode "buffer_add_code" [Int -> Pieces -> Pieces] Runtime Writes Open Any Direct;
    /// In units of each back end's own, so it only tells whether there is any text.
    BufferSize "buffer_size" [Pieces -> Int] Inline Reads Open Any Direct;
    BufferText "buffer_text" [Pieces -> String] Runtime Reads Open Any Direct;

    // Text
    Concat "concat" [String -> String -> String] Runtime Pure Open Any Direct;
    IntToString "int_to_string" [Int -> String] Runtime Pure Open Any Direct;
    FloatToFixed "float_to_fixed" [Int -> Float -> String] Runtime Pure Open Any Direct;
    StringLength "string_length" [String -> Int] Runtime Pure Open Any Direct;
    StringSlice "string_slice" [Int -> Int -> String -> String] Runtime Pure Open Any Direct;
    /// Where the first starts in the second, or -1.
    StringIndexOf "string_index_of" [String -> String -> Int] Runtime Pure Open Any Direct;
    StringStartsWith "string_starts_with" [String -> String -> Bool] Runtime Pure Open Any Direct;
    StringEndsWith "string_ends_with" [String -> String -> Bool] Runtime Pure Open Any Direct;
    StringSplit "string_split" [String -> String -> (List String)] Runtime Pure Open Any Direct;
    StringWords "string_words" [String -> (List String)] Runtime Pure Open Any Direct;
    StringJoin "string_join" [String -> (List String) -> String] Runtime Pure Open Any Direct;
    StringTrimStart "string_trim_start" [String -> String] Runtime Pure Open Any Direct;
    StringTrimEnd "string_trim_end" [String -> String] Runtime Pure Open Any Direct;
    StringToUpper "string_to_upper" [String -> String] Runtime Pure Open Any Direct;
    StringToLower "string_to_lower" [String -> String] Runtime Pure Open Any Direct;
    StringToCodes "string_to_codes" [String -> (List Int)] Runtime Pure Open Any Direct;
    StringFromCodes "string_from_codes" [(List Int) -> String] Runtime Pure Open Any Direct;
    StringToInt "string_to_int" [String -> (Option Int)] Runtime Pure Open Any Direct;
    StringToFloat "string_to_float" [String -> (Option Float)] Runtime Pure Open Any Direct;

    // Bytes
    BytesLength "bytes_length" [Bytes -> Int] Inline Pure Open Any Direct;
    /// The library checks the index first, so it may not move.
    BytesAt "bytes_at" [Int -> Bytes -> Int] Inline Reads Open Any Direct;
    /// The library checks the bounds first.
    BytesSlice "bytes_slice" [Int -> Int -> Bytes -> Bytes] Runtime Reads Open Any Direct;
    /// The library checks the numbers first.
    BytesFromList "bytes_from_list" [(List Int) -> Bytes] Runtime Reads Open Any Direct;
    BytesConcat "bytes_concat" [(List Bytes) -> Bytes] Runtime Pure Open Any Direct;
    BytesFromString "bytes_from_string" [String -> Bytes] Inline Pure Open Any Direct;
    BytesToString "bytes_to_string" [Bytes -> (Option String)] Runtime Pure Open Any Direct;
    BytesToBase64 "bytes_to_base64" [Bytes -> String] Runtime Pure Open Any Direct;
    BytesFromBase64 "bytes_from_base64" [String -> (Option Bytes)] Runtime Pure Open Any Direct;

    // Instants, in milliseconds
    TimeToIso "time_to_iso" [Int -> String] Runtime Pure Open Any Direct;
    TimeFromIso "time_from_iso" [String -> (Option Int)] Runtime Pure Open Any Direct;
    /// How many seconds the zone's clocks are ahead of UTC, at an instant within 800 years of 1970.
    TimeZoneOffset "time_zone_offset" [String -> Int -> (Option Int)] Runtime Pure Open Any Direct;

    // Seals and the store
    Seal "seal" [a -> (Sealed a)] Typed Fails Host Sealed Absent;
    Unseal "unseal" [(Sealed a) -> a] Typed Fails Host Sealed Absent;
    /// The bytes that a client would get.
    SealToBytes "seal_to_bytes" [(Sealed a) -> Bytes] Typed Fails Host Sealed Absent;
    SealFromBytes "seal_from_bytes" [Bytes -> (Option (Sealed a))] Typed Fails Host Sealed Absent;
    TableGet "table_get" [k -> (Table k v) -> (Option v)] Typed Fails Host Stored Absent;
    TablePut "table_put" [k -> v -> (Table k v) -> Unit] Typed Fails Host Stored Absent;
    TableRemove "table_remove" [k -> (Table k v) -> Unit] Typed Fails Host Stored Absent;
    TableSize "table_size" [(Table k v) -> Int] Typed Fails Host Any Absent;
    TableToList "table_to_list" [(Table k v) -> (List (k, v))] Typed Fails Host Any Absent;
    TableRange "table_range" [k -> k -> (Table k v) -> (List (k, v))] Typed Fails Host Stored Absent;
    /// The first row in the range, or with `True` the last, and what is left of the range. The table may be an
    /// index's. The number is how many rows the caller may go on to read. It is open so that a cursor may leave the
    /// server: no client has a table to give it.
    TableNext "table_next" [Bool -> Int -> (Range i) -> (Table k v) -> (Option ((k, v), (Range i)))] Typed Fails Open Stored Absent;
    TableCount "table_count" [(Range i) -> (Table k v) -> Int] Typed Fails Host Stored Absent;
    /// The first key of an index in the range, with the number of its rows, and what is left of the range.
    IndexNextCount "index_next_count" [(Range i) -> (Table k v) -> (Option ((i, Int), (Range i)))] Typed Fails Open Stored Absent;

    // Queues and schedules
    /// One that no other job has. Those of one process rise.
    JobId "job_id" [Unit -> String] Runtime Reads Host Any Absent;
    /// Has the server look for jobs once the step has committed.
    JobsWake "jobs_wake" [Unit -> Unit] Runtime Writes Host Any Absent;
    /// Fails unless the text is a cron expression.
    CronCheck "cron_check" [String -> Unit] Runtime Fails Host Any Absent;

    // The world outside
    Print "print" [String -> Unit] Runtime Writes Open Any Direct;
    Println "println" [String -> Unit] Runtime Writes Open Any Direct;
    ReadLine "read_line" [Unit -> (Option String)] Runtime Writes Host Any Suspends;
    SysArgs "sys_args" [Unit -> (List String)] Runtime Reads Host Any Absent;
    SysEnv "sys_env" [String -> (Option String)] Runtime Reads Host Any Absent;
    SysReadFile "sys_read_file" [String -> (Result String String)] Runtime Writes Host Any Absent;
    SysWriteFile "sys_write_file" [String -> String -> (Result Unit String)] Runtime Writes Host Any Absent;
    SysAppendFile "sys_append_file" [String -> String -> (Result Unit String)] Runtime Writes Host Any Absent;
    SysReadBytes "sys_read_bytes" [String -> (Result Bytes String)] Runtime Writes Host Any Absent;
    SysWriteBytes "sys_write_bytes" [String -> Bytes -> (Result Unit String)] Runtime Writes Host Any Absent;
    SysPrintError "sys_print_error" [String -> Unit] Runtime Writes Host Any Direct;
    SysNow "sys_now" [Unit -> Int] Runtime Reads Host Any Direct;
    /// 64 bits from the system's secure source.
    SysRandom "sys_random" [Unit -> Int] Runtime Reads Host Any Direct;
    SysSleep "sys_sleep" [Int -> Unit] Runtime Writes Host Any Suspends;
    /// It never returns.
    SysExit "sys_exit" [Int -> Unit] Runtime Fails Host Any Absent;
    /// On the server it ends the step, so nothing but a return may follow it. `None` there asks for the request again.
    HttpSend "http_send" [String -> String -> (List (String, String)) -> Bytes
        -> (Option (Result (Int, (List (String, String)), Bytes) String))] Runtime Writes Host Any Suspends;

    // Requests and cookies
    /// The headers and the text of the program's page, if it has one.
    HttpPage "http_page" [Unit -> (Option ((List (String, String)), String))] Runtime Reads Host Any Absent;
    /// From a `Content-Type` and a body, each part's name and file name, and its media type and content.
    HttpMultipart "http_multipart"
        [String -> Bytes -> (Result (List ((String, (Option String)), ((Option String), Bytes))) String)]
        Runtime Pure Open Any Absent;
    CookieGet "cookie_get" [String -> (Option a)] Typed Fails Host Sealed Absent;
    /// A life of 0 or less removes the cookie.
    CookieSet "cookie_set" [a -> String -> Int -> Unit] Typed Fails Host Sealed Absent;

    // Cryptography
    HashPassword "hash_password" [String -> String] Runtime Fails Host Any Absent;
    VerifyPassword "verify_password" [String -> String -> Bool] Runtime Writes Host Any Absent;
    Sha256 "sha256" [String -> String] Runtime Pure Host Any Suspends;
    HmacSha256 "hmac_sha256" [Bytes -> Bytes -> Bytes] Runtime Pure Host Any Suspends;
    /// The body of a `foreign` item. It takes a tuple of the arguments and `()`, and the item's number and name.
    Foreign "foreign" [a -> Int -> String -> b] Typed Fails Host Json Suspends;

    // Watches. Their function is the server's, and is not called here.
    /// Waits for a result whose fingerprint is not this one, and gives both. No result has the empty fingerprint.
    WatchNext "watch_next" [(Unit -> a) -> String -> (a, String)] Runtime Fails Open Any Suspends;
    /// The name of the source that a subscription to the function has.
    WatchSource "watch_source" [(Unit -> a) -> (Option String)] Skipped Fails Open Any Direct;
    /// The result that the source has for the present turn, unless it has been stopped.
    WatchResult "watch_result" [(Unit -> a) -> (Option (Result a String))] Skipped Writes Open Any Direct;
    /// The name of the source that says whether the watches have a server.
    OnlineSource "online_source" [Unit -> (Option String)] Skipped Writes Open Any Direct;

    // Tests
    /// The number in the environment variable `RPCC_TEST_<name>`.
    TestSetting "test_setting" [String -> (Option Int)] Runtime Reads Open Any Absent;
    /// The text that stands for this process's stand-in for `Http.send`. An argument that is not empty replaces it.
    StandIn "stand_in" [String -> (Option String)] Runtime Writes Host Any Absent;
    /// How many the client has made so far.
    RoundTrips "round_trips" [Unit -> Int] Runtime Writes Open Any Absent;
    /// A value of the result's type, from a seed and a size.
    Arbitrary "arbitrary" [Int -> Int -> a] Typed Fails Open Json Absent;
    /// The one at this index among the values that are a step simpler.
    Shrink "shrink" [a -> Int -> (Option a)] Typed Fails Open Json Absent;

    // Pages
    /// It takes the tuple that module `App` makes.
    RunPage "run_page" [page -> Unit] Skipped Writes Open Any Direct;
    /// The reference in which `Html.lazy` keeps the result of this function for this argument.
    LazyCell "lazy_cell" [function -> argument -> (Option cell)] Skipped Writes Open Any Direct;
    /// The name of what reads a record from an event. Its argument is a `None` that gives the record's type.
    EventReader "event_reader" [option -> (Option String)] Skipped Writes Open Json Direct;
    /// An action, such as `push`, and its argument.
    BrowserHistory "browser_history" [String -> String -> Unit] Skipped Fails Open Any Direct;
    /// The `Url` of an address that the browser has parsed. `Url.parse` would add 3 KB to every `App`.
    BrowserUrl "browser_url" [String -> (Option url)] Skipped Pure Open Any Direct;
    /// What to set, such as `title`, and its value.
    BrowserDocument "browser_document" [String -> String -> Unit] Skipped Writes Open Any Direct;
    StorageGet "storage_get" [String -> (Option a)] Skipped Reads Open Stored Direct;
    /// It takes an `Option`, of which `None` removes the key.
    StorageSet "storage_set" [option -> String -> Unit] Skipped Fails Open Stored Direct;
}
