//! From bytes to a syntax tree. A tree always comes out, however broken the text.

pub mod ast;
mod decode;
mod error;
mod lexer;
mod literal;
mod parser;
mod token;

pub(crate) use decode::decode;
pub use lexer::{Lexed, lex};
pub(crate) use parser::parse;
pub use token::{KEYWORDS, Token, TokenKind};
