//! What may leave the server, and in which form.

pub mod boundary;
pub mod hosts;
pub mod keys;
