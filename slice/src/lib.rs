//! Slicing: from λrpc to a client and a server module of λcs.
//!
//! Guarantees: each module is closed and has only what its tier can run; a client can build only the
//! server closures that the descriptor marks as entry points; and all that crosses is fixed here, before
//! any optimisation. Must not know: machines, or how messages are written.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod analysed;
mod analysis;
pub mod audit;
mod cps;
mod describe;
mod digest;
mod error;
mod lower;
mod warning;

pub use analysed::{Analysed, analyse};
pub use error::Error;
