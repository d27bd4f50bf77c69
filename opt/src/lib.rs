//! The optimiser: rewrites of one module of λcs.
//!
//! Guarantees: effects and failures keep their order, and nothing changes about what crosses, since it makes
//! no closure code and no remote call, and sees one tier at a time. Its result passes the same verifier as
//! its input. Must not know: the source, the other tier, or the machine.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod arithmetic;
mod bounds_checks;
mod call_graph;
mod context;
mod cse;
mod definitions;
mod expand_comparisons;
mod fold;
mod if_conversion;
mod inline;
mod jump_threading;
mod licm;
mod local_references;
mod memory;
mod partial_inline;
mod pass;
mod peel;
mod pipeline;
mod promote_references;
mod simplify_cfg;
mod sink;
mod specialise;
mod tail_modulo_cons;
mod tail_recursion;
mod unbox;
mod worker_wrapper;

pub use self::pass::Pass;
pub use self::pipeline::{optimise, run};
