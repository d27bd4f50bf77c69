//! What all connections that go out share.

pub mod http;

pub use rpcc_outbound::tls;
