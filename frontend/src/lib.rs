//! From source text to a typed and located core.

pub mod core;
mod span;

pub use span::{FileId, Span};
