//! Slicing: from λrpc to a client and a server module of λcs.
//!
//! Guarantees: each module is closed and has only what its tier can run; a client can build only the
//! server closures that the descriptor marks as entry points; and all that crosses is fixed here, before
//! any optimisation. Must not know: machines, or how messages are written.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod analysis;
pub mod audit;
mod cps;
mod describe;
mod error;
mod lower;

pub use error::Error;

use rpcc_abi::Tier;
use rpcc_frontend::Span;
use rpcc_mono::ir::{InstanceId, InstanceKind, Program};
use rpcc_mono::types::Types;
use rustc_hash::FxHashMap;

use crate::analysis::flow::{Flow, Gate};
use crate::analysis::{check, units};
use crate::lower::{Draft, Facts};
use rpcc_ir::Function;

/// A program whose flow is known, and which has none of the faults that only this shows.
pub struct Analysed {
    program: Program,
    flow: Flow,
    units: units::Units,
}

pub fn analyse(mut program: Program) -> Result<Analysed, Vec<Error>> {
    let flow = Flow::of(&program);
    let units = units::analyse(&program, &flow);
    let errors = check::check(&mut program, &flow, &units);
    if !errors.is_empty() {
        return Err(errors);
    }
    for (class, args) in program.types.classes.iter_mut() {
        for (index, arg) in (0..).zip(args) {
            *arg = arg.filter(|_| flow.open.contains(&Gate::Component(class, index)));
        }
    }
    Ok(Analysed { program, flow, units })
}

impl Analysed {
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The name of the top-level binding that a function of this program was written in.
    pub fn binding_of(&self, function: &Function) -> Option<&str> {
        Some(&self.program.instances[function.owner?].name)
    }

    /// `position` gives a place as `file:line:column`.
    pub fn slice(&self, position: &dyn Fn(Span) -> String) -> rpcc_ir::Program {
        let (types, drafts) = self.drafts(position);
        let [client, server] = drafts.map(|mut draft| {
            draft.module.prune();
            draft.module
        });
        let names = self.program.vars.values().map(|var| var.name.clone()).collect();
        rpcc_ir::Program { types, names, client, server }
    }

    fn drafts(&self, position: &dyn Fn(Span) -> String) -> (Types, [Draft; 2]) {
        let Analysed { program, flow, units } = self;
        let facts = Facts { program, flow, units, slots: &slots(program), position };
        let mut types = program.types.clone();
        let [mut client, mut server] = Tier::BOTH.map(|tier| lower::lower(facts, &mut types, tier));
        cps::convert(&mut server, &mut types);
        cps::split::shorten(&mut client, &mut types);
        cps::split::shorten(&mut server, &mut types);
        describe::describe(facts, &mut types, &mut client, &mut server);
        (types, [client, server])
    }
}

fn slots(program: &Program) -> FxHashMap<InstanceId, u32> {
    let is_computed = |id: &InstanceId| program.instances[*id].kind == InstanceKind::Computed;
    let (computed, globals): (Vec<InstanceId>, _) = program.order.iter().copied().partition(is_computed);
    [computed, globals].into_iter().flat_map(|bindings| bindings.into_iter().zip(0..)).collect()
}
