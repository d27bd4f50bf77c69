//! Worker and wrapper, after Peyton Jones and Launchbury: a hot function that only takes a tuple apart is
//! given its fields, one that always builds its result returns the fields, and unused parameters go. The
//! wrapper keeps the old signature, and is inlined into every caller.

use cranelift_entity::SecondaryMap;
use rpcc_ir::types::{Head, Ty};
use rpcc_ir::{Atom, Atoms, Call, Callee, Exit, FuncId, Function, Op, Stmt};

use crate::call_graph::calls_itself;
use crate::context::Context;
use crate::definitions::Definitions;
use crate::unbox::{MOST_FIELDS, field_types, is_product, load_fields, uses};

/// A smaller function is inlined, unless it is recursive.
const SMALLEST: usize = 24;
/// As many results as all targets return in registers.
const MOST_RESULTS: usize = 4;

enum Passing {
    Whole,
    Fields(Vec<Ty>),
    Dropped,
}

impl Context<'_> {
    /// If a worker is worth having, makes `function` its body and gives its id.
    pub fn split_off_worker(&mut self, id: FuncId, function: &mut Function) -> Option<FuncId> {
        if !self.call_graph.is_hot(id) || (function.size() <= SMALLEST && !calls_itself(id, function)) {
            return None;
        }
        let (passing, results) = (self.passing(id, function), self.result_fields(id, function));
        if results.is_none() && passing.iter().all(|passing| matches!(passing, Passing::Whole)) {
            return None;
        }
        let worker = self.module.functions.next_key();
        self.module.functions[id] = self.wrapper(function, worker, &passing, results.as_deref());
        self.wrappers[id] = true;
        self.call_graph.share_users(id, worker);

        let (mut params, mut rebuilt, mut replaced) = (Vec::new(), Vec::new(), SecondaryMap::new());
        for (param, passing) in function.params().to_vec().into_iter().zip(&passing) {
            match passing {
                Passing::Whole => params.push(param),
                // Only calls of itself still name it, and those drop it too.
                Passing::Dropped => {
                    replaced[param] = Some(self.module.constants.scalar(function.vars[param].ty, 0))
                }
                Passing::Fields(types) => {
                    let first = params.len();
                    params.extend(types.iter().map(|&ty| function.temporary(ty)));
                    rebuilt.push(Stmt::new(
                        param,
                        Op::Construct {
                            tag: 0,
                            fields: params[first..].iter().copied().map(Atom::Var).collect(),
                        },
                    ));
                }
            }
        }
        crate::simplify_cfg::replace(function, &replaced);
        function.loc_params.clear();
        function.name += ".worker";
        function.blocks[Function::ENTRY].params = params;
        function.blocks[Function::ENTRY].stmts.splice(0..0, rebuilt);
        if let Some(fields) = results {
            for block in function.blocks.keys() {
                if let Exit::Return(values) = function.blocks[block].exit.clone() {
                    function.blocks[block].exit =
                        Exit::Return(load_fields(function, block, values[0], &fields, self.types));
                }
            }
            function.results = fields.into();
        }
        self.module.functions.push(function.clone());
        self.inline_where(function, |_| None, |_, callee, _| callee == id);
        Some(worker)
    }

    fn passing(&self, id: FuncId, function: &Function) -> Vec<Passing> {
        // A parameter that is only handed back to the function itself is not used by that.
        let mut seen = function.clone();
        for call in seen
            .blocks
            .values_mut()
            .flat_map(|block| block.calls_mut())
            .filter(|call| call.callee == Callee::Direct(id))
        {
            call.args = call
                .args
                .iter()
                .zip(function.params())
                .filter(|(arg, param)| **arg != Atom::Var(**param))
                .map(|(&arg, _)| arg)
                .collect();
        }
        let uses = uses(&seen);
        let passing = function.params().iter().map(|&param| {
            let node = self.types.node(function.vars[param].ty);
            match (uses[param].whole, uses[param].fields) {
                (false, false) => Passing::Dropped,
                (false, true) if node.head == Head::Tuple && node.args.len() <= MOST_FIELDS => {
                    Passing::Fields(node.args.to_vec())
                }
                _ => Passing::Whole,
            }
        });
        passing.collect()
    }

    /// A function with a tail call is left alone, since its wrapper would then grow the stack.
    fn result_fields(&self, id: FuncId, function: &Function) -> Option<Vec<Ty>> {
        let (&[ty], false) = (&function.results[..], function.suspends) else { return None };
        if !is_product(self.types, ty) {
            return None;
        }
        let (definitions, constants) = (Definitions::of(function), &self.module.constants);
        let stmts = || function.blocks.values().flat_map(|block| &block.stmts);
        let is_own_result = |atom| {
            stmts().any(|stmt| {
                Atom::Var(stmt.results[0]) == atom
                    && matches!(&stmt.op, Op::Call(call) if call.callee == Callee::Direct(id))
            })
        };
        let mut sample = None;
        for block in function.blocks.values() {
            match &block.exit {
                Exit::Return(values) => match definitions.get(values[0]) {
                    Some(Op::Construct { fields, .. }) => sample = Some(fields),
                    _ if matches!(values[0], Atom::Const(_)) || is_own_result(values[0]) => {}
                    _ => return None,
                },
                Exit::Tail(_) => return None,
                _ => {}
            }
        }
        sample
            .filter(|fields| fields.len() <= MOST_RESULTS)
            .and_then(|sample| field_types(function, ty, sample, constants, self.types))
    }

    fn wrapper(
        &self,
        function: &Function,
        worker: FuncId,
        passing: &[Passing],
        results: Option<&[Ty]>,
    ) -> Function {
        let mut wrapper = function.blank();
        let mut args = Atoms::new();
        for (&original, passing) in function.params().iter().zip(passing) {
            let param = wrapper.vars.push(function.vars[original]);
            wrapper.blocks[Function::ENTRY].params.push(param);
            match passing {
                Passing::Whole => args.push(Atom::Var(param)),
                Passing::Fields(types) => args.extend(load_fields(
                    &mut wrapper,
                    Function::ENTRY,
                    Atom::Var(param),
                    types,
                    self.types,
                )),
                Passing::Dropped => {}
            }
        }
        let call = Call { callee: Callee::Direct(worker), args, span: function.span };
        let Some(results) = results else {
            wrapper.blocks[Function::ENTRY].exit = Exit::Tail(call);
            return wrapper;
        };
        let call =
            Stmt { results: results.iter().map(|&ty| wrapper.temporary(ty)).collect(), op: Op::Call(call) };
        let (object, fields) =
            (wrapper.temporary(function.results[0]), call.results.iter().copied().map(Atom::Var).collect());
        let entry = &mut wrapper.blocks[Function::ENTRY];
        entry.stmts.extend([call, Stmt::new(object, Op::Construct { tag: 0, fields })]);
        entry.exit = Exit::Return(Atoms::from_slice(&[Atom::Var(object)]));
        wrapper
    }
}
