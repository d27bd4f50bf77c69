//! Continuation-passing style for the server code that may reach a `call` (the paper's λcs^enc).
//!
//! The continuation is a list of closures in a register. Before a call that may suspend, what remains of
//! the function is pushed on it as a closure over the variables still needed, and the call becomes a tail
//! call. A plain return then passes its value to the continuation, so direct functions need no second
//! version. This runs before the optimiser, which therefore cannot change what a continuation holds.

pub mod split;
pub mod suspend;

use rpcc_abi::Tier;
use rpcc_mono::types::Types;
use rustc_hash::FxHashMap;

use crate::cps::split::Splitter;
use crate::cps::suspend::Suspends;
use crate::lower::Draft;
use rpcc_ir::{Atom, Atoms, Call, Callee, Constants, Exit, Function, Op, Stmt};

pub(crate) fn convert(draft: &mut Draft, types: &mut Types) {
    let suspends = Suspends::of(&draft.module, types);
    for id in draft.module.functions.keys().filter(|&id| suspends.functions[id]) {
        let mut function = draft.module.functions[id].clone();
        function.suspends = true;
        let constants = &draft.module.constants;
        split_applications(&mut function, &suspends, constants, types);

        let mut resumes = FxHashMap::default();
        function.cut_at(
            |function, op| matches!(op, Op::Call(call) if suspends.call(call, function, constants, types)),
            |_, op, rest| {
                let Op::Call(call) = op else { unreachable!("only calls are cut") };
                resumes.insert(rest, call);
                Exit::Jump(rest, Atoms::new())
            },
        );
        Splitter::new(function, resumes).split(id, draft, types);
    }
}

/// Ends each application of a closure at the first argument that may suspend.
fn split_applications(
    function: &mut Function,
    suspends: &Suspends,
    constants: &Constants,
    types: &mut Types,
) {
    let mut early_step = |function: &Function, call: &Call| {
        let steps = suspends.steps(call, function, constants, types);
        let index =
            steps.iter().position(|&(suspends, _)| suspends).filter(|&index| index + 1 < steps.len())?;
        Some((index + 1, steps[index].1))
    };
    function.expand_gens(Tier::Server, |function, call| early_step(function, call).is_some());
    function.rewrite_calls(|function, call, stmts| {
        while let Some((count, ty)) = early_step(function, call) {
            let first = Call { args: call.args.drain(..count).collect(), ..call.clone() };
            let result = function.temporary(ty);
            stmts.push(Stmt::new(result, Op::Call(first)));
            call.callee = Callee::Apply(Atom::Var(result));
        }
    });
}
