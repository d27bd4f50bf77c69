//! The source of the standard library: the `.rl` files beside this one.

/// Each module's name and text, in alphabetical order.
pub const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));
