//! What all connections that go out share.

pub mod tls;
