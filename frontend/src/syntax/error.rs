//! Mistakes in a file's encoding, tokens and grammar.

use crate::Span;
use crate::report::Report;

#[derive(Debug)]
pub enum SyntaxError {
    FileTooLarge {
        limit: usize,
    },
    NotUtf8 {
        byte: u8,
    },
    BrokenUtf16,
    Utf32,
    ZeroBytes,
    StrayCharacter(char),
    CurlyQuote,
    SingleQuote,
    NotOneCharacter,
    QuestionMark,
    UnclosedString,
    UnclosedInterpolation,
    EmptyInterpolation,
    InterpolationInPattern,
    BadEscape,
    BadNumber,
    IntTooLarge,
    FloatTooLarge,
    /// Another language's comment, with its opener.
    LineComment(&'static str),
    BlockComment,
    /// Another language's operator, with ours.
    Operator(&'static str),
    Unexpected {
        expected: String,
        found: String,
    },
    Reserved(&'static str),
    ReservedField(&'static str),
    OpaqueAlias,
    OpaqueNotPublic,
    MigrationNeedsType,
    LateJsonName,
    PublicTest,
    InterpolatedTestName,
    MissingSemicolon,
    Unclosed {
        opener: Span,
        closer: &'static str,
    },
    CommonMistake(CommonMistake),
    TooDeep {
        limit: usize,
    },
    ChainTooLong {
        limit: usize,
    },
}

/// A form that other languages have, or that a newcomer would try.
#[derive(Clone, Copy, Debug)]
pub enum CommonMistake {
    LambdaArrow,
    LambdaKeyword,
    BareParamType,
    LetIn,
    TopLevelLet,
    Match,
    CaseOf,
    ArmArrow,
    ParamsOnLeft,
    DoubleColon,
    SeparateSignature,
    BareArgument,
    BareBlock,
    EndsInLet,
    TypeForData,
    EqualForComparison,
    Projection,
    HalfSection,
    LazySection,
    ReturnOutsideDo,
    NotANameBeforeAt,
    LeadingBar,
    AsPattern,
    RangePattern,
    SemicolonBeforeElse,
    CommaBetweenVariables,
    BracketedLocation,
    GreekLambda,
}

impl SyntaxError {
    pub fn at(self, span: Span) -> Report {
        let error = |message: &str, label: &str| Report::error(message, span, label);
        let save_as_utf8 = "save the file as UTF-8";
        match self {
            Self::FileTooLarge { limit } => error(&format!("this file is larger than {limit} bytes"), "")
                .help("split it into modules, or raise the limit with `--max-source-bytes`"),
            Self::NotUtf8 { byte } => {
                error("this file is not valid UTF-8", &format!("the byte 0x{byte:02X} cannot stand here"))
                    .help("it may be in a legacy code page such as Windows-1252: save it as UTF-8")
            }
            Self::BrokenUtf16 => {
                error("this file is not valid UTF-16", "half a character").help(save_as_utf8)
            }
            Self::Utf32 => error("this file is in UTF-32", "").help(save_as_utf8),
            Self::ZeroBytes => {
                error("this file is binary, or UTF-16 with no byte-order mark", "").help(save_as_utf8)
            }
            Self::StrayCharacter(character) => stray_character(character, span),
            Self::CurlyQuote => error("a string cannot be written in curly quotes", "")
                .help("use the straight quote `\"` at both ends"),
            Self::SingleQuote => error("a string is written in double quotes", "")
                .help("use the straight quote `\"` at both ends"),
            Self::NotOneCharacter => error("single quotes hold exactly one character", "")
                .note("`'a'` is the `Int` of one code point; an accent or an emoji may take several")
                .help("write a string in double quotes"),
            Self::QuestionMark => error("`?` is not an operator", "")
                .help("to leave a `do` block on `None` or `Err`, write `let? x = e;`, with no space in `let?`"),
            Self::UnclosedInterpolation => error(r"this `\{` is never closed", "it needs a `}`")
                .help(r"`\{` puts a value into a string; a brace by itself needs no `\`"),
            Self::EmptyInterpolation => error(r"there is nothing between `\{` and `}`", "")
                .help(r#"write `"Hello \{name}"`; a brace by itself needs no `\`"#),
            Self::InterpolationInPattern => error("a pattern cannot have an interpolation", "")
                .help(r#"compare in a guard: `text if text == "Hello \{name}" => ...`"#),
            Self::UnclosedString => error("this string is never closed", "it needs a closing `\"`"),
            Self::BadEscape => error("unknown escape", "")
                .help(r#"the escapes are `\n`, `\r`, `\t`, `\\`, `\"`, `\'` and a code point such as `\u{1F600}`"#)
                .help(r"to put a value into a string, write `\{value}`"),
            Self::BadNumber => error("this is not a number", "")
                .help("numbers look like `12`, `1_000`, `0xff`, `1.5` or `2e9`"),
            Self::IntTooLarge => error("this number is too large for an `Int`", "out of range")
                .note(format!("an `Int` has 64 bits, and runs from {} to {}", i64::MIN, i64::MAX)),
            Self::FloatTooLarge => error("this number is too large for a `Float`", "out of range"),
            Self::LineComment(opener) => error(&format!("`{opener}` does not start a comment"), "").fix(
                "comments start with `//`",
                span,
                "//",
            ),
            Self::BlockComment => {
                error("there are no block comments", "").help("start each line of the comment with `//`")
            }
            Self::Operator(ours) => {
                error("there is no such operator", "").fix(format!("write `{ours}`"), span, ours)
            }
            Self::Unexpected { expected, found } => {
                error(&format!("expected {expected}, but found {found}"), &format!("expected {expected}"))
            }
            Self::Reserved(word) => error(&format!("`{word}` is a reserved word"), "it cannot be a name")
                .help(format!("choose another name, such as `{word}_`")),
            Self::ReservedField(word) => Self::Reserved(word)
                .at(span)
                .help(format!(r#"JSON can keep the word: `{word}_ "{word}" : String`"#)),
            Self::OpaqueAlias => error("an alias cannot be `opaque`", "")
                .help("wrap the type in a constructor: `pub opaque data Email = Email String`"),
            Self::MigrationNeedsType => error("a `migrate` item needs the old type of its store", "")
                .help(r"write it as in `migrate users : Table Int OldUser = \id old. Some (id, ...)`"),
            Self::OpaqueNotPublic => error("`opaque` goes with `pub`", "")
                .note("without `pub`, other modules cannot name the type at all")
                .fix("write `pub opaque data`", span, "pub opaque"),
            Self::PublicTest => error("a test cannot be `pub`", "").note("nothing can name a test"),
            Self::InterpolatedTestName => error("a test's name cannot have an interpolation", ""),
            Self::LateJsonName => error("a JSON name comes right after the name that it stands for", "")
                .help(r#"write `kind "type" : String` for a field, and `Open "open" Int` for a constructor"#),
            Self::MissingSemicolon => error("missing `;`", "expected `;` after this").fix(
                "definitions, statements and branches are separated by `;`",
                span.after(),
                ";",
            ),
            Self::Unclosed { opener, closer } => {
                error(&format!("missing `{closer}`"), &format!("expected `{closer}` after this"))
                    .label(opener, "to close this")
            }
            Self::CommonMistake(mistake) => mistake.at(span),
            Self::TooDeep { limit } => error(&format!("nesting is deeper than {limit} levels"), "")
                .help("give the inner parts names, or raise the limit with `--max-nesting`"),
            Self::ChainTooLong { limit } => error(&format!("this chain has more than {limit} links"), "")
                .help(
                    "use a `case` for many `else if`s, split it into functions, \
                     or raise the limit with `--max-nesting`",
                ),
        }
    }
}

fn stray_character(character: char, span: Span) -> Report {
    let code = format!("U+{:04X}", character as u32);
    let shown = if character.escape_debug().len() == 1 { format!("`{character}` ({code})") } else { code };
    let report = Report::error(format!("unexpected character {shown}"), span, "");
    let plain = match character {
        '−' | '–' | '—' | '‐' | '‑' => "-",
        '×' => "*",
        '→' => "->",
        '⇒' => "=>",
        '∀' => "forall ",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '；' | '\u{37E}' => ";",
        _ => return report,
    };
    report.fix(format!("write `{plain}`"), span, plain)
}

impl CommonMistake {
    fn at(self, span: Span) -> Report {
        let error = |message: &str| Report::error(message, span, "");
        let case = "write `case value { Some x => x; None => 0 }`";
        match self {
            Self::LambdaArrow => {
                error("a lambda's parameters end with `.`").fix(r"write `\x. body`", span, ".")
            }
            Self::LambdaKeyword => error("a lambda starts with `\\`").help(r"write `\x y. body`"),
            Self::BareParamType => {
                error("a parameter with a type needs parentheses").help(r"write `\(x : Int). body`")
            }
            Self::LetIn => error("`let` takes its bindings in braces, and has no `in`")
                .help("write `let { x = 1; y = 2 } x + y end`, or `do { let x = 1; x + 1 }`"),
            Self::TopLevelLet => error("a top-level definition starts with its name")
                .help(r"write `name = value;` or `name = \x. body;`"),
            Self::Match => error("there is no `match`; it is called `case`").help(case),
            Self::CaseOf => error("`case` takes its branches in braces, and has no `of`").help(case),
            Self::ArmArrow => error("a branch's pattern is followed by `=>`").fix("write `=>`", span, "=>"),
            Self::ParamsOnLeft => {
                error("parameters go on the right of the `=`").help(r"write `add = \x y. x + y`")
            }
            Self::DoubleColon => error("a signature starts with a single `:`").fix("write `:`", span, ":"),
            Self::SeparateSignature => error("this signature has no `=` and value after it")
                .help(r"a signature is part of its definition: `double : Int -> Int = \x. x * 2`"),
            Self::CommaBetweenVariables => error("locations and type variables are separated by spaces").fix(
                "leave the comma out, as in `{l1 l2}` and `forall a b.`",
                span,
                " ",
            ),
            Self::BracketedLocation => error("a location argument goes in braces")
                .help("write `f {client}`, and for a type `f @Int`"),
            Self::GreekLambda => error("abstractions are written without `λ` and `Λ`").help(
                r"write `\server: x. e` for a function, `{l}. e` for a location and `@a. e` for a type",
            ),
            Self::HalfSection => error("an operator in parentheses takes both its operands or none")
                .help(r"write `\x. x + 1` for one operand, and `(+)` for the function of both"),
            Self::LazySection => error("`and` and `or` cannot be functions")
                .note("a function evaluates both its arguments, and these skip the second where they can")
                .help(r"write `\a b. a and b`"),
            Self::ReturnOutsideDo => error("`let?` is a statement of a `do` block")
                .help("write `do { let? x = find key; Some (x + 1) }`"),
            Self::NotANameBeforeAt => error("only a name can stand before the `@` of a pattern")
                .help("to name a part of a pattern, put it in parentheses: `Some (pair @ (a, b))`"),
            Self::LeadingBar => error("a branch does not start with `|`").help(
                "`;` separates branches, and `|` the alternatives of one: `Red | Green => 1; Blue => 2`",
            ),
            Self::AsPattern => error("a pattern is named with `@`, and the name comes first")
                .help("write `all @ first :: rest`"),
            Self::RangePattern => error("a pattern cannot be a range")
                .help("compare in a guard: `c if c >= '0' and c <= '9' => ...`"),
            Self::SemicolonBeforeElse => {
                error("this `;` ends the `if` before its `else`").fix("leave the `;` out", span, "")
            }
            Self::BareArgument => error("this needs parentheses to be an argument")
                .help(r"write `f (\x. x)`; or, if a new statement starts here, put a `;` before it"),
            Self::BareBlock => error("a block starts with `do`").help(
                "write `do { first; second }`; a record starts with its constructor: `User { age = 36 }`",
            ),
            Self::EndsInLet => {
                error("a `do` block must end with an expression").help("add its result, or `()`")
            }
            Self::TypeForData => error("`type` only gives another name to a type")
                .help("declare constructors with `data`: `data Colour = Red | Green`"),
            Self::EqualForComparison => error("`=` only defines a name").help(
                "compare with `==`, assign to a reference with `:=`, and bind in a `do` block with `let`",
            ),
            Self::Projection => error("this `.` selects no field")
                .help("a field is written `user.name`, with no spaces; take a tuple apart with a pattern")
                .help("a field as a function needs parentheses: `List.map (.name) users`"),
        }
    }
}
