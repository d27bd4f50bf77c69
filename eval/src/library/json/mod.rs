//! JSON (RFC 8259). The documentation of the library's `Json` module says which text stands for which value.

mod decode;
mod encode;
mod parse;

pub use decode::decode;
pub use encode::encode;
