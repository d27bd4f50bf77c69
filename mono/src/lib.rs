//! Monomorphization: from the typed core to λrpc at ground types.
//!
//! Guarantees: the result has no type abstraction, has location variables only where the dispatch mode
//! asks for them, and means the same in every mode. Must not know: closures, tiers' modules, or machines.

pub mod graph;
pub mod ir;
mod quantifiers;
pub mod types;
