//! The optimiser: rewrites of one module of λcs.
//!
//! Guarantees: effects and failures keep their order, and nothing changes about what crosses, since it makes
//! no closure code and no remote call, and sees one tier at a time. Its result passes the same verifier as
//! its input. Must not know: the source, the other tier, or the machine.

#![forbid(clippy::disallowed_macros, clippy::disallowed_methods, clippy::disallowed_types)]

mod arithmetic;
mod compare;
mod definitions;
mod fold;
mod heat;
mod inline;
mod jumps;
mod loops;
mod references;
mod sink;
mod specialise;
mod thread;
mod unbox;
mod worker;

use cranelift_entity::SecondaryMap;
use rpcc_ir::{Callee, FuncId, Function, Module};
use rpcc_mono::types::Types;

use crate::heat::Profile;
use crate::inline::Budget;

/// How often inlining and specialising may follow up on each other in one function.
const ROUNDS: usize = 5;

struct Optimiser<'a> {
    module: &'a mut Module,
    types: &'a Types,
    profile: Profile,
    /// Functions that only adapt their arguments and results for a worker, and are always inlined.
    wrappers: SecondaryMap<FuncId, bool>,
    specialisations: specialise::Cache,
}

pub fn optimise(module: &mut Module, types: &Types) {
    let (profile, order) = Profile::of(module);
    let specialisations = specialise::Cache::new(module);
    let mut optimiser = Optimiser { module, types, profile, wrappers: SecondaryMap::new(), specialisations };
    order.into_iter().for_each(|function| optimiser.function(function, 0));
    module.prune();
    module.functions.values_mut().for_each(sink::sink);
}

impl Optimiser<'_> {
    /// Its callees have been optimised, unless they lead back to it. `depth` counts the specialisations
    /// that are waiting for this one.
    fn function(&mut self, id: FuncId, depth: usize) {
        let mut function = self.module.functions[id].clone();
        function.expand_gens(self.module.tier, |_, _| true);
        compare::expand(&mut function, &self.module.constants, self.types);
        let mut budget = Budget::new(&function, self.profile.is_hot(id));
        for round in 0..=ROUNDS {
            self.simplify(&mut function);
            if round == ROUNDS
                || !(self.inline(id, &mut function, &mut budget) | self.specialise(id, &mut function, depth))
            {
                break;
            }
        }
        if loops::close(id, &mut function, &mut self.module.constants) {
            self.simplify(&mut function);
        }
        if references::promote(&mut function, &mut self.module.constants) {
            self.simplify(&mut function);
        }
        let (id, mut function) = self.split_off_worker(id, function);
        if self.unroll(id, &mut function) {
            self.simplify(&mut function);
        }
        self.module.functions[id] = function;
    }

    /// The rewrites that never make a function slower, until none applies.
    fn simplify(&mut self, function: &mut Function) {
        const MOST_PASSES: usize = 12;
        function.tidy();
        for _ in 0..MOST_PASSES {
            let mut changed = jumps::forward_arguments(function);
            changed |= fold::fold(function, self.module, self.types);
            if changed {
                function.tidy();
            }
            if jumps::merge(function)
                || thread::thread(function, &self.module.constants)
                || unbox::block_parameters(function, &self.module.constants, self.types)
            {
                function.tidy();
            } else if !changed {
                return;
            }
        }
    }
}

fn calls_itself(id: FuncId, function: &Function) -> bool {
    function.calls().any(|call| call.callee == Callee::Direct(id))
}
