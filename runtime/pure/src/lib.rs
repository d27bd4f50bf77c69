//! The functions behind the library's primitives, written once for the evaluator and the runtime.
//!
//! Guarantees: each is a function of its arguments, and no argument makes it panic or recurse deeply.
//! Must not know: how either of the two holds its values.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

pub mod bytes;
pub mod cookies;
pub mod crypto;
pub mod jobs;
pub mod json;
pub mod multipart;
pub mod property;
pub mod text;
pub mod time;
