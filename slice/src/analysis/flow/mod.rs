//! The flow analysis: what code each tier can run, with which locations, and what a client may build.
//!
//! It interprets the program from its roots, knowing for each dynamic location a set of tiers. A *function* here is
//! a lambda, or the body of a constant or of a computed binding.
//!
//! It also follows each first-class polymorphic value to the places that instantiate it, through variables,
//! closures, data and references, so that the value has only the instances that it can itself be used at.

mod closures;
mod facts;
mod frames;
mod graph;
mod instances;
mod primitives;
mod sets;
mod tracking;
mod uses;
mod walk;

pub(crate) use self::facts::{Crossing, Factory, Flow, Site};
pub(crate) use self::sets::Sets;
pub(crate) use self::walk::{calls_at_start, flow, without_client};
