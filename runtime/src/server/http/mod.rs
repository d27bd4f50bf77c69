//! The server's HTTP side: hyper, with a task for each connection.
//!
//! A request goes from `listener` through `connection` to `routes`, and from there to `rpc` or `serve`. A connection
//! that waits holds a socket and a timer, and neither a thread nor a buffer.

mod body;
mod connection;
mod health;
mod hosts;
mod listener;
pub mod origins;
mod pages;
mod public;
mod response;
mod routes;
mod rpc;
mod serve;
mod service;
mod socket;
pub mod upgrade;

pub use listener::listen;
pub use response::Response;
pub use service::Service;
pub use upgrade::{BoxFuture, Head};
