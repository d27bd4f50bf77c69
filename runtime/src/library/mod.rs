//! The primitives of the standard library. Each is a safe function, exported by `export!`.

mod array;
mod bytes;
pub mod console;
mod crypto;
mod descriptions;
mod float;
mod http;
pub mod json;
mod mutable;
mod prelude;
pub mod random;
mod string;
mod system;
pub mod testing;
mod time;
