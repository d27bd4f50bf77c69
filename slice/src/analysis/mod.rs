//! What slicing must know of the whole program before it lowers either tier.

pub mod captures;
pub mod check;
mod clientless;
pub mod exposure;
pub mod flow;
pub mod forgery;
pub mod layout;
pub mod resolve;
