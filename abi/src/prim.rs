//! The primitive operations. Each runs on the tier of the code around it, with all its arguments.

/// How the backend compiles a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimClass {
    /// The backend emits it.
    Inline,
    /// It calls `rpcc_<name>(registers, position, arguments...)`.
    Runtime,
    /// It calls `rpcc_<name>(registers, position, signature, locations, arguments...)`, where `signature`
    /// is an index into the descriptor's signatures and `locations` has a bit for each of its parameters.
    Typed,
}

macro_rules! prims {
    ($($(#[$doc:meta])* $variant:ident $name:literal $arity:literal $class:ident $effect:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Prim {
            $($(#[$doc])* $variant,)*
        }

        impl Prim {
            pub const ALL: &[Prim] = &[$(Prim::$variant,)*];

            /// What the standard library calls it, after a `%`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Prim::$variant => $name,)*
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Prim::$variant => $arity,)*
                }
            }

            pub fn class(self) -> PrimClass {
                match self {
                    $(Prim::$variant => PrimClass::$class,)*
                }
            }

            /// Whether it can be dropped or moved: it never fails, and neither sees nor changes any state.
            pub fn is_pure(self) -> bool {
                match self {
                    $(Prim::$variant => prims!(@pure $effect),)*
                }
            }
        }
    };
    (@pure pure) => { true };
    (@pure effect) => { false };
}

prims! {
    /// Arithmetic is on `Int` or on `Float`, as its arguments are.
    Add "add" 2 Inline pure;
    Sub "sub" 2 Inline pure;
    Mul "mul" 2 Inline pure;
    /// On `Int`, a zero divisor fails with `division by zero`.
    Div "div" 2 Inline effect;
    /// On `Int` only, and it fails as `Div` does.
    Rem "rem" 2 Inline effect;
    Neg "neg" 1 Inline pure;
    /// Comparisons are structural, at any type. The backend emits those of scalars and strings.
    Eq "eq" 2 Typed effect;
    Ne "ne" 2 Typed effect;
    Lt "lt" 2 Typed effect;
    Le "le" 2 Typed effect;
    Gt "gt" 2 Typed effect;
    Ge "ge" 2 Typed effect;
    /// `a -> a -> Int`: -1, 0 or 1, in the order of `<` made total (a NaN is the greatest `Float`).
    Compare "compare" 2 Typed effect;
    BitAnd "bit_and" 2 Inline pure;
    BitOr "bit_or" 2 Inline pure;
    BitXor "bit_xor" 2 Inline pure;
    /// Shifts take their count modulo 64.
    ShiftLeft "shift_left" 2 Inline pure;
    /// Keeps the sign.
    ShiftRight "shift_right" 2 Inline pure;
    IntToFloat "int_to_float" 1 Inline pure;
    /// Truncates and saturates; a NaN gives 0.
    FloatToInt "float_to_int" 1 Inline pure;
    FloatSqrt "float_sqrt" 1 Inline pure;
    RefNew "ref_new" 1 Inline effect;
    RefGet "ref_get" 1 Inline effect;
    RefSet "ref_set" 2 Inline effect;
    /// `Array a -> Int`
    ArrayLength "array_length" 1 Inline pure;
    /// `Int -> Array a -> a`. The library checks the index first.
    ArrayAt "array_at" 2 Inline effect;
    /// `Unit -> String`
    Here "here" 1 Inline pure;
    Fail "fail" 1 Inline effect;
    /// `Page a m -> Unit`. Only a program that is built for a browser has it.
    RunPage "run_page" 1 Inline effect;
    Try "try" 1 Typed effect;
    Show "show" 1 Typed pure;
    Concat "concat" 2 Runtime pure;
    IntToString "int_to_string" 1 Runtime pure;
    Print "print" 1 Runtime effect;
    Println "println" 1 Runtime effect;
    /// `Unit -> Option String`
    ReadLine "read_line" 1 Runtime effect;

    /// `a -> Sealed a`
    Seal "seal" 1 Typed effect;
    Unseal "unseal" 1 Typed effect;
    /// `k -> Table k v -> Option v`
    TableGet "table_get" 2 Typed effect;
    TablePut "table_put" 3 Typed effect;
    TableRemove "table_remove" 2 Typed effect;
    TableSize "table_size" 1 Typed effect;
    /// `Table k v -> List (k, v)`, in the order of the keys.
    TableToList "table_to_list" 1 Typed effect;
    /// `k -> k -> Table k v -> List (k, v)`: from the first key, up to but without the second.
    TableRange "table_range" 3 Typed effect;

    // Each of the rest has the type and the meaning of the library function that wraps it.
    FloatPow "float_pow" 2 Runtime pure;
    FloatExp "float_exp" 1 Runtime pure;
    FloatLog "float_log" 1 Runtime pure;
    FloatSin "float_sin" 1 Runtime pure;
    FloatCos "float_cos" 1 Runtime pure;
    FloatTan "float_tan" 1 Runtime pure;
    FloatAsin "float_asin" 1 Runtime pure;
    FloatAcos "float_acos" 1 Runtime pure;
    FloatAtan2 "float_atan2" 2 Runtime pure;
    FloatToFixed "float_to_fixed" 2 Runtime pure;
    StringLength "string_length" 1 Runtime pure;
    StringSlice "string_slice" 3 Runtime pure;
    /// `String -> String -> Int`: where the first starts in the second, or -1.
    StringIndexOf "string_index_of" 2 Runtime pure;
    StringStartsWith "string_starts_with" 2 Runtime pure;
    StringEndsWith "string_ends_with" 2 Runtime pure;
    StringSplit "string_split" 2 Runtime pure;
    StringWords "string_words" 1 Runtime pure;
    StringJoin "string_join" 2 Runtime pure;
    StringTrimStart "string_trim_start" 1 Runtime pure;
    StringTrimEnd "string_trim_end" 1 Runtime pure;
    StringToUpper "string_to_upper" 1 Runtime pure;
    StringToLower "string_to_lower" 1 Runtime pure;
    StringToCodes "string_to_codes" 1 Runtime pure;
    StringFromCodes "string_from_codes" 1 Runtime pure;
    StringToInt "string_to_int" 1 Runtime pure;
    StringToFloat "string_to_float" 1 Runtime pure;
    ArrayFromList "array_from_list" 1 Typed pure;
    /// `Int -> Int -> Array a -> Array a`. The library checks the bounds first.
    ArraySlice "array_slice" 3 Typed effect;
    ArrayAppend "array_append" 2 Typed pure;
    JsonEncode "json_encode" 1 Typed effect;
    JsonDecode "json_decode" 1 Typed effect;
    SysArgs "sys_args" 1 Runtime effect;
    SysEnv "sys_env" 1 Runtime effect;
    SysReadFile "sys_read_file" 1 Runtime effect;
    SysWriteFile "sys_write_file" 2 Runtime effect;
    SysAppendFile "sys_append_file" 2 Runtime effect;
    SysPrintError "sys_print_error" 1 Runtime effect;
    SysNow "sys_now" 1 Runtime effect;
    /// `Unit -> Int`: 64 bits from the system's secure source.
    SysRandom "sys_random" 1 Runtime effect;
    SysSleep "sys_sleep" 1 Runtime effect;
    /// `Int -> Unit`, though it never returns.
    SysExit "sys_exit" 1 Runtime effect;
    HashPassword "hash_password" 1 Runtime effect;
    VerifyPassword "verify_password" 2 Runtime effect;
    Sha256 "sha256" 1 Runtime pure;
}

impl Prim {
    pub fn from_name(name: &str) -> Option<Prim> {
        Prim::ALL.iter().copied().find(|prim| prim.name() == name)
    }

    /// The runtime's function for it, unless its class is `Inline`.
    pub fn symbol(self) -> String {
        format!("rpcc_{}", self.name())
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Prim::Eq | Prim::Ne | Prim::Lt | Prim::Le | Prim::Gt | Prim::Ge)
    }

    /// A comparison, or [`Prim::Compare`].
    pub fn compares(self) -> bool {
        self.is_comparison() || self == Prim::Compare
    }

    /// Its symbol, if the source writes it between two arguments, which are then of one type.
    pub fn operator(self) -> Option<&'static str> {
        Some(match self {
            Prim::Add => "+",
            Prim::Sub => "-",
            Prim::Mul => "*",
            Prim::Div => "/",
            Prim::Rem => "%",
            Prim::Eq => "==",
            Prim::Ne => "!=",
            Prim::Lt => "<",
            Prim::Le => "<=",
            Prim::Gt => ">",
            Prim::Ge => ">=",
            Prim::Concat => "++",
            _ => return None,
        })
    }
}
