//! The order of slicing's own passes.

use std::collections::{BTreeMap, BTreeSet};

use rpcc_abi::Tier;
use rpcc_frontend::{Diagnostic, Span};
use rpcc_ir::Function;
use rpcc_mono::ir::{InstanceId, InstanceKind, Program};
use rpcc_mono::types::Types;
use rustc_hash::FxHashMap;

use crate::analysis::captures::{self, Functions};
use crate::analysis::flow::{self, Flow};
use crate::analysis::{check, exposure, forgery, layout};
use crate::error::Error;
use crate::lower::{self, Draft, Facts};
use crate::warning::Warning;
use crate::{cps, describe};

/// A program whose flow is known, and which has none of the faults that only this shows.
pub struct Analysed {
    pub(crate) program: Program,
    pub(crate) flow: Flow,
    pub(crate) functions: Functions,
    warnings: Vec<Warning>,
}

pub fn analyse(mut program: Program) -> Result<Analysed, Vec<Error>> {
    let flow = flow::flow(&mut program, false);
    let errors = check::check(&mut program, &flow);
    if !errors.is_empty() {
        return Err(errors);
    }
    let functions = captures::analyse(&program, &flow);
    let with_secrets =
        exposure::may_show_secrets(&program, &flow, &functions).then(|| flow::flow(&mut program, true));
    layout::settle(&mut program, &flow);
    let crossings = &with_secrets.as_ref().unwrap_or(&flow).first_class;
    let warnings = exposure::warnings(&program, &flow, &functions, crossings);
    Ok(Analysed { program, flow, functions, warnings })
}

impl Analysed {
    /// Its polymorphic values have `()` for each instance that they are never used at.
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.iter().map(Warning::diagnostic).chain(forgery::warnings(self)).collect()
    }

    /// The lambdas whose closures the server may make and cannot hide behind a seal: those for the client, and its
    /// own host functions, each with the variables that it captures. Which of them a polymorphic value has
    /// decides whether it may leave the server.
    pub fn unsealed_lambdas(&self) -> BTreeMap<(Span, Tier), BTreeSet<String>> {
        let mut lambdas = BTreeMap::<_, BTreeSet<_>>::new();
        for (&lambda, flow) in &self.flow.functions {
            let (span, instance) =
                (self.program.exprs[lambda].span, flow.instance.map(|id| &self.program.instances[id]));
            let is_host = flow.is_server_value && instance.is_some_and(|instance| instance.host);
            for tier in
                flow.is_callback.then_some(Tier::Client).into_iter().chain(is_host.then_some(Tier::Server))
            {
                let captures = self.functions.get(&lambda).into_iter().flat_map(|info| &info.captures);
                let names = captures.map(|&var| self.program.vars[var].name.clone());
                lambdas.entry((span, tier)).or_default().extend(names);
            }
        }
        lambdas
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

    pub(crate) fn drafts(&self, position: &dyn Fn(Span) -> String) -> (Types, [Draft; 2]) {
        let Analysed { program, flow, functions, .. } = self;
        let facts = Facts { program, flow, functions, slots: &slots(program), position };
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
