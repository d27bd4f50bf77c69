//! From bytes to a syntax tree. A tree always comes out, however broken the text.

pub mod ast;
mod decode;
mod error;
mod lexer;
mod literal;
mod parser;
mod token;

pub use decode::decode;
pub use lexer::{Lexed, lex};
pub(crate) use literal::string as string_value;
pub(crate) use parser::parse;
pub use token::{KEYWORDS, Token, TokenKind};

use crate::report::Reports;
use crate::symbol::Symbols;
use crate::{FileId, Options, Sources};

/// The tokens and comments of a text that is in no file, whatever its mistakes.
pub fn lex_alone(text: &str) -> Lexed {
    lex(FileId::from_u32(0), text, &mut Reports::default())
}

/// Parses one file by itself, for a tool that needs no meanings. Call it within [`Options::with_stack`].
pub fn parse_alone(sources: &Sources, file: FileId, options: &Options, reports: &mut Reports) -> ast::Module {
    parse(sources, file, options.max_nesting, &mut Symbols::default(), reports)
}
