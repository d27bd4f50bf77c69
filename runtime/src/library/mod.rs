//! The primitives of the standard library. Each is a safe function, exported by `export!`.

mod string;
