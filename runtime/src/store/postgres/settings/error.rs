//! Why a connection string is refused, with the cure. No message quotes a value, which may be a password.

use std::fmt;

#[derive(Debug, PartialEq, Eq)]
pub enum SettingsError {
    Syntax(&'static str),
    Unknown(String),
    /// A keyword, and what its value must be.
    Invalid(&'static str, String),
    /// A keyword of libpq's, and what to do instead.
    Unsupported(&'static str, &'static str),
    /// A keyword that names a file, and what is wrong with that.
    File(&'static str, String),
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SettingsError::Syntax(rule) => f.write_str(rule),
            SettingsError::Unknown(keyword) => {
                write!(f, "`{keyword}` is not a connection parameter of PostgreSQL's, so take it out")
            }
            SettingsError::Invalid(keyword, wanted) => write!(f, "`{keyword}` must be {wanted}"),
            SettingsError::Unsupported(keyword, cure) => write!(f, "`{keyword}` is not supported: {cure}"),
            SettingsError::File(keyword, problem) => write!(f, "cannot use `{keyword}`: {problem}"),
        }
    }
}
