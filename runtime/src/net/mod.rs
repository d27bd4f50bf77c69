//! What all connections that go out share.

pub mod http;
pub mod tls;
