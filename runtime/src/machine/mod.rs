//! The machine on which compiled code runs: its heap, its stack, and the calls in both directions.
//!
//! This module holds the runtime's `unsafe` code, behind [`Context`] and [`Value`]. The rule that makes
//! them safe is that allocation never collects. The nursery has room reserved far beyond the point at
//! which compiled code asks for a collection, so the runtime allocates through `&Context`, and the
//! values that borrow it stay put. Collecting and running compiled code take `&mut Context`.
//!
//! Three duties are not in the types, and fall to the rest of this crate, which is why none of this is public:
//! - What it hands to compiled code has the type that the code expects. The decoders check that for all that
//!   comes from outside.
//! - A value stays with the context that made it. A thread has only one.
//! - A [`Thread`] is dropped before its thread ends.

#![allow(unsafe_code)]

#[macro_use]
mod export;

mod allocate;
mod arrays;
mod buffers;
mod compact;
mod compiled;
mod context;
mod entries;
mod evacuate;
mod heap;
pub mod process;
mod region;
mod remembered;
mod signals;
mod switch;
mod value;

pub use allocate::IntoValue;
pub use compiled::Compiled;
pub use context::{Context, Machine, Output, Returned, Root, Side, Sizes};
pub use export::{Argument, calling_primitive, is_declared, primitive, start};
pub use signals::{Alarm, Thread};
pub use value::{Object, Value};
