//! Values by their exact types: what the codec, the library and both tiers share.

pub mod application;
pub mod compare;
pub mod environment;
pub mod failure;
pub mod function;
pub mod hash;
pub mod map;
pub mod program;
pub mod refusal;
pub mod show;
pub mod types;

/// A random name: of a handle, a token or a continuation.
pub type Identity = [u8; 16];
