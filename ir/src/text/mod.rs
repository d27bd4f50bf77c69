//! λcs as text, in two forms. The brief form is for reading. The complete form adds the declarations and
//! types that the brief form leaves out, and parses back.

mod brief;
mod complete;
mod lexer;
mod names;
mod parse;
mod print;

pub use self::brief::print;
pub use self::complete::print_complete;
pub use self::parse::{Cause, ParseError, parse};
