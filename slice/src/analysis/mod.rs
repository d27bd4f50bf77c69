//! What slicing must know of the whole program before it lowers either tier.

pub mod check;
pub mod flow;
pub mod resolve;
pub mod units;
