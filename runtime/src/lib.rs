//! What every compiled client and server is linked with.
//!
//! Guarantees: compiled code sees only values of the type that it expects, whatever a peer sends; a
//! failure or a limit unwinds to the runtime and never takes the process down; nothing here recurses
//! on the data. All `unsafe` code is in `machine`.
//! Must not know: the source language or how it is compiled. Its contract is the crate `rpcc-abi`.

#[macro_use]
mod machine;

mod application;
mod builtins;
mod client;
mod codec;
mod compare;
mod console;
mod failure;
mod function;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod library;
mod pool;
mod printer;
mod program;
mod random;
mod server;
mod show;
mod store;
mod tls;
mod types;
