//! Monomorphization: from the typed core to λrpc at ground types.
//!
//! Guarantees: the result has no type abstraction, has location variables only where the dispatch mode
//! asks for them, and means the same in every mode. Must not know: closures, tiers' modules, or machines.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod error;
pub mod graph;
pub mod ir;
pub mod print;
mod quantifiers;
mod show;
mod translate;
pub mod types;
mod verify;

pub use error::Error;
pub use verify::{VerifyError, verify};

use rpcc_frontend::core;

use crate::quantifiers::Quantifiers;
use crate::translate::Budget;

/// How location abstractions are compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dispatch {
    /// The paper's translation: every abstraction is a pair.
    MonoEager,
    /// Only the instances that the program reaches.
    Mono,
    /// Locations are passed as values.
    Dynamic,
    /// By written kind, and else static while the instances fit a budget.
    #[default]
    Selective,
}

impl Dispatch {
    pub const ALL: [Dispatch; 4] =
        [Dispatch::MonoEager, Dispatch::Mono, Dispatch::Dynamic, Dispatch::Selective];

    pub fn name(self) -> &'static str {
        match self {
            Dispatch::MonoEager => "mono-eager",
            Dispatch::Mono => "mono",
            Dispatch::Dynamic => "dynamic",
            Dispatch::Selective => "selective",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub dispatch: Dispatch,
    pub max_instances: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { dispatch: Dispatch::default(), max_instances: 100_000 }
    }
}

pub fn monomorphize(program: &core::Program, options: Options) -> Result<ir::Program, Error> {
    let quantifiers = Quantifiers::of(program);
    let mut budget = Budget::default();
    // A function that turns out to be over budget is dynamic from the start of the next round, so that
    // none is left with both kinds of instance.
    loop {
        let before = budget.clone();
        let result = translate::run(program, &quantifiers, options, &mut budget);
        if result.is_err() && options.dispatch == Dispatch::Selective {
            budget.exhaust();
        }
        if budget == before {
            return result;
        }
    }
}
