//! The order of the passes. Functions are taken one at a time, each after its callees.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Tier;
use rpcc_ir::types::Types;
use rpcc_ir::{FuncId, Function, Module};

use crate::call_graph::CallGraph;
use crate::context::Context;
use crate::inline::Budget;
use crate::local_references::{self, Watched};
use crate::memory::Memory;
use crate::pass::Pass;
use crate::specialise::{self, Copies};
use crate::{
    bounds_checks, cse, expand_comparisons, fold, if_conversion, jump_threading, licm, partial_inline, peel,
    promote_references, simplify_cfg, sink, tail_modulo_cons, tail_recursion, unbox,
};

/// How often inlining and specialising may follow up on each other in one function.
const ROUNDS: usize = 5;
/// How many specialised copies may wait on one another.
const DEEPEST: usize = 8;

pub fn optimise(module: &mut Module, types: &Types) {
    run(module, types, Pass::ALL);
}

/// Runs only these passes, each in its usual place. Dead code is always removed.
pub fn run(module: &mut Module, types: &Types, passes: &[Pass]) {
    let (call_graph, order) = CallGraph::of(module);
    let copies = Copies::new(module);
    let context = Context { module, types, call_graph, wrappers: SecondaryMap::new() };
    let mut pipeline = Pipeline { context, copies, passes };
    order.into_iter().for_each(|function| pipeline.function(function, 0));
    if passes.contains(&Pass::Prune) {
        pipeline.context.module.prune();
    }
    pipeline.finish();
}

fn straighten(function: &mut Function) {
    function.remove_dead_code();
    if simplify_cfg::remove_trivial_params(function) {
        function.remove_dead_code();
    }
    if simplify_cfg::merge_blocks(function) {
        function.remove_dead_code();
    }
}

struct Pipeline<'a> {
    context: Context<'a>,
    copies: Copies,
    passes: &'a [Pass],
}

impl Pipeline<'_> {
    fn runs(&self, pass: Pass) -> bool {
        self.passes.contains(&pass)
    }

    /// Its callees have been optimised, unless they lead back to it. `depth` counts the specialised copies
    /// that are waiting for this one.
    fn function(&mut self, mut id: FuncId, depth: usize) {
        let mut body = self.context.module.functions[id].clone();
        let function = &mut body;
        function.expand_gens(self.context.module.tier, |_, _| true);
        if self.runs(Pass::ExpandComparisons) {
            let Context { module, types, .. } = &mut self.context;
            expand_comparisons::expand(function, module.tier, &mut module.constants, types);
        }
        self.simplify(function);
        let mut budget = Budget::new(function, self.context.call_graph.is_hot(id));
        for _ in 0..ROUNDS {
            let inlined = self.runs(Pass::Inline) && self.context.inline(id, function, &mut budget);
            if !(self.specialise(id, function, depth) || inlined) {
                break;
            }
            self.simplify(function);
        }
        if self.runs(Pass::TailRecursion)
            && tail_recursion::to_loop(id, function, &mut self.context.module.constants)
        {
            self.simplify(function);
        }
        if self.runs(Pass::PromoteReferences)
            && promote_references::promote(function, &mut self.context.module.constants)
        {
            self.simplify(function);
        }
        self.reuse_loads(function, &Watched::on(self.context.module.tier));
        if self.runs(Pass::WorkerWrapper)
            && let Some(worker) = self.context.split_off_worker(id, function)
        {
            id = worker;
            self.simplify(function);
        }
        let becomes_a_loop =
            self.runs(Pass::TailModuloCons) && tail_modulo_cons::applies(id, function, self.context.types);
        if self.runs(Pass::Unroll) && !becomes_a_loop && self.context.unroll(id, function) {
            self.simplify(function);
        }
        self.context.module.functions[id] = body;
    }

    /// The passes whose results would hide something from the others, so they wait until all inlining is over.
    fn finish(&mut self) {
        const DEEPEST_CHOICE: usize = 3;
        let (module, types, passes) = (&*self.context.module, self.context.types, self.passes);
        let runs = |pass| passes.contains(&pass);
        let finds_locals = runs(Pass::LocalReferences) && module.tier == Tier::Server;
        let watched = &if finds_locals { Watched::of(module, types) } else { Watched::on(module.tier) };
        let popped = bounds_checks::popped_types(module);
        let base_cases = partial_inline::base_cases(module, watched, types);
        for id in module.functions.keys() {
            // Folding asks only for the signatures of other functions.
            let blank = self.context.module.functions[id].blank();
            let mut body = std::mem::replace(&mut self.context.module.functions[id], blank);
            let function = &mut body;
            if runs(Pass::PartialInline) && self.context.inline_base_cases(id, function, &base_cases) {
                self.simplify(function);
            }
            let has_locals = finds_locals && local_references::forget_edits(function, watched, types);
            if has_locals {
                self.reuse_loads(function, watched);
            }
            if runs(Pass::Peel) && peel::peel(function, self.memory(watched)) {
                self.simplify(function);
                self.reuse_loads(function, watched);
            }
            let constants = &mut self.context.module.constants;
            if runs(Pass::TailModuloCons) && tail_modulo_cons::to_loop(id, function, constants, types) {
                straighten(function);
            }
            if runs(Pass::Sink) && function.blocks.len() > 1 {
                sink::sink(function);
            }
            if runs(Pass::BoundsChecks) {
                bounds_checks::eliminate(function, &popped, constants, types);
            }
            for _ in 0..DEEPEST_CHOICE {
                if !(runs(Pass::IfConversion) && if_conversion::convert(function, constants, types)) {
                    break;
                }
                straighten(function);
            }
            if has_locals {
                local_references::uncheck(function, watched, types);
            }
            self.context.module.functions[id] = body;
        }
    }

    fn memory<'m>(&'m self, watched: &'m Watched) -> Memory<'m> {
        Memory { watched, constants: &self.context.module.constants, types: self.context.types }
    }

    fn reuse_loads(&mut self, function: &mut Function, watched: &Watched) {
        let memory = self.memory(watched);
        let hoisted = self.runs(Pass::Licm) && licm::hoist(function, memory);
        if (self.runs(Pass::Cse) && cse::eliminate(function, memory)) || hoisted {
            self.simplify(function);
        }
    }

    fn specialise(&mut self, id: FuncId, function: &mut Function, depth: usize) -> bool {
        if !self.runs(Pass::Specialise) {
            return false;
        }
        let first_copy = self.context.module.functions.len();
        let changed =
            specialise::specialise(id, function, &mut self.context, &mut self.copies, depth < DEEPEST);
        for copy in self.context.module.functions.keys().skip(first_copy) {
            self.function(copy, depth + 1);
        }
        changed
    }

    /// The rewrites that never make a function slower, until none applies.
    fn simplify(&mut self, function: &mut Function) {
        const MOST_PASSES: usize = 12;
        let runs = |pass| self.passes.contains(&pass);
        let Context { module, types, .. } = &mut self.context;
        function.remove_dead_code();
        for _ in 0..MOST_PASSES {
            let mut changed = runs(Pass::TrivialParams) && simplify_cfg::remove_trivial_params(function);
            changed |= runs(Pass::Fold) && fold::fold(function, module, types);
            if changed {
                function.remove_dead_code();
            }
            if (runs(Pass::MergeBlocks) && simplify_cfg::merge_blocks(function))
                || (runs(Pass::JumpThreading) && jump_threading::thread_jumps(function, &module.constants))
                || (runs(Pass::Unbox) && unbox::block_parameters(function, &module.constants, types))
            {
                function.remove_dead_code();
            } else if !changed {
                return;
            }
        }
    }
}
