//! What every compiled client and server is linked with.
//!
//! Guarantees: compiled code sees only values of the type that it expects, whatever a peer sends; a
//! failure or a limit unwinds to the runtime and never takes the process down; nothing here recurses
//! on the data. All `unsafe` code is in `machine`.
//! Must not know: the source language or how it is compiled. Its contract is the crate `rpcc-abi`.

#[macro_use]
mod machine;

mod client;
mod codec;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod library;
mod net;
mod server;
mod store;
mod value;
