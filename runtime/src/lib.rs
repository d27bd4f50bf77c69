//! What every compiled client and server is linked with.
//!
//! Guarantees: compiled code sees only values of the type that it expects, whatever a peer sends; a
//! failure or a limit unwinds to the runtime and never takes the process down; nothing here recurses
//! on the data. All `unsafe` code is in `machine`.
//! Must not know: the source language or how it is compiled. Its contract is the crate `rpcc-abi`.

#![allow(dead_code, reason = "the codec is not linked in yet")]

#[macro_use]
pub mod machine;

mod builtins;
mod client;
mod compare;
mod console;
pub mod failure;
pub mod function;
mod library;
pub mod program;
mod show;
pub mod types;
