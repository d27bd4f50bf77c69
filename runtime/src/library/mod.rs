//! The primitives of the standard library. Each is a safe function, exported by `export!`.

mod array;
mod crypto;
mod float;
pub mod json;
mod string;
mod system;
