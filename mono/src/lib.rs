//! Monomorphization: from the typed core to λrpc at ground types.
//!
//! Guarantees: the result has location variables only where the dispatch mode asks for them, has type variables
//! only where types grow without end, and means the same in every mode. Must not know: closures, tiers' modules, or machines.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod error;
pub mod graph;
pub mod ir;
mod options;
pub mod print;
mod quantifiers;
mod translate;
pub mod types;
mod verify;

pub use error::Error;
pub use options::{Dispatch, Options};
pub use verify::{VerifyError, verify};

use rpcc_frontend::core;

use crate::quantifiers::Quantifiers;
use crate::translate::Budget;

pub fn monomorphize(program: &core::Program, options: Options) -> Result<ir::Program, Error> {
    let quantifiers = Quantifiers::of(program);
    let calls = core::Calls::of(program);
    let mut budget = Budget::default();
    // An abstraction that turns out to be over budget is dynamic from the start of the next round, so that
    // none is left with both kinds of instance.
    loop {
        let before = budget.clone();
        let result = translate::run(program, &quantifiers, &calls, options, &mut budget);
        if result.is_err() && options.dispatch == Dispatch::Selective {
            budget.exhaust();
        }
        if budget == before {
            return result;
        }
    }
}
