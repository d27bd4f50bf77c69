//! Why a text is no module.

#[derive(Debug, PartialEq)]
pub struct ParseError {
    /// From 1.
    pub line: usize,
    pub cause: Cause,
}

#[derive(Debug, PartialEq)]
pub enum Cause {
    /// The text from where no token starts.
    NoToken(String),
    Expected {
        wanted: String,
        found: String,
    },
    /// `sort` is `variable`, `type` or the like.
    Undefined {
        sort: &'static str,
        name: String,
    },
    DefinedTwice {
        sort: &'static str,
        name: String,
    },
    /// A type is given too few or too many locations or types.
    Arguments(String),
    NoExit,
    TooDeep,
}

impl std::fmt::Display for ParseError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}: ", self.line)?;
        match &self.cause {
            Cause::NoToken(text) => write!(f, "cannot read `{text}`"),
            Cause::Expected { wanted, found } => write!(f, "expected {wanted}, found {found}"),
            Cause::Undefined { sort, name } => write!(f, "there is no {sort} `{name}`"),
            Cause::DefinedTwice { sort, name } => write!(f, "the {sort} `{name}` is defined twice"),
            Cause::Arguments(name) => write!(f, "`{name}` has the wrong number of arguments"),
            Cause::NoExit => f.write_str("this block does not end in an exit"),
            Cause::TooDeep => f.write_str("this type is nested too deeply"),
        }
    }
}

impl std::error::Error for ParseError {}

pub(super) type Parsed<T> = Result<T, ParseError>;
