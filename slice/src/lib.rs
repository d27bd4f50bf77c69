//! Slicing: from λrpc to a client and a server module of λcs.
//!
//! Guarantees: each module is closed and has only what its tier can run; a client can build only the
//! server closures that the descriptor marks as entry points; and all that crosses is fixed here, before
//! any optimisation. Must not know: machines, or how messages are written.

pub mod audit;
mod check;
mod cps;
mod describe;
mod digest;
mod error;
mod flow;
pub mod ir;
mod lower;
mod pieces;
mod print;
mod resolve;
mod suspend;
mod units;
mod verify;

pub use error::Error;
pub use print::print;
pub use verify::{VerifyError, verify};

use cranelift_entity::PrimaryMap;
use rpcc_abi::Tier;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, InstanceId, InstanceKind, Program, Var, VarId};
use rpcc_mono::types::Types;
use rustc_hash::FxHashMap;

use crate::flow::{Flow, Gate};
use crate::ir::{Function, Module};
use crate::lower::Facts;

#[derive(Clone)]
pub struct Sliced {
    pub types: Types,
    /// The source's variables, which lend their names to those of λcs.
    pub names: PrimaryMap<VarId, Var>,
    pub client: Module,
    pub server: Module,
    /// The entry points, each with the computed bindings that it reads.
    entries: Vec<(ExprId, Vec<String>)>,
}

impl Sliced {
    pub fn module(&self, tier: Tier) -> &Module {
        match tier {
            Tier::Client => &self.client,
            Tier::Server => &self.server,
        }
    }
}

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
    pub fn slice(&self, position: &dyn Fn(Span) -> String) -> Sliced {
        let Analysed { program, flow, units } = self;
        let facts = Facts { program, flow, units, slots: &slots(program), position };
        let mut types = program.types.clone();
        let [mut client, mut server] = Tier::BOTH.map(|tier| lower::lower(facts, &mut types, tier));
        cps::convert(&mut server, &mut types);
        pieces::shorten(&mut client, &mut types);
        pieces::shorten(&mut server, &mut types);
        describe::describe(facts, &mut types, &mut client, &mut server);
        let entries = describe::entries(&server);
        let [client, server] = [client, server].map(|mut draft| {
            draft.module.prune();
            draft.module
        });
        Sliced { types, names: program.vars.clone(), client, server, entries }
    }
}

fn slots(program: &Program) -> FxHashMap<InstanceId, u32> {
    let is_computed = |id: &InstanceId| program.instances[*id].kind == InstanceKind::Computed;
    let (computed, shared): (Vec<InstanceId>, _) = program.order.iter().copied().partition(is_computed);
    [computed, shared].into_iter().flat_map(|bindings| bindings.into_iter().zip(0..)).collect()
}
