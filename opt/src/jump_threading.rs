//! Jump threading, or case of case: a jump with a known constructor to a block that only tests it goes
//! straight to that case.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Prim;
use rpcc_ir::{Atom, Atoms, Block, BlockId, Constants, Exit, Function, Op, Stmt, Var};
use rustc_hash::FxHashMap;

use crate::definitions::Definitions;
use crate::simplify_cfg::{arguments, jumps_to, passed, position};

/// Each case first gets parameters of its own for the block's, which needs every use to lie within a case.
pub(crate) fn thread_jumps(function: &mut Function, constants: &Constants) -> bool {
    let tested = |block: &Block| match &block.exit {
        Exit::Switch(switch) if block.stmts.is_empty() => position(&block.params, switch.on),
        _ => None,
    };
    let forwards = |block: &Block| {
        block.stmts.is_empty() && !block.params.is_empty() && matches!(block.exit, Exit::Jump(..))
    };
    let is_candidate = |block| tested(block).is_some() || forwards(block) || compared(block).is_some();
    if !function.blocks.values().skip(1).any(is_candidate) {
        return false;
    }
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let (dominators, edges) = (function.dominator_tree(&order), function.edge_counts(&order));
    let (sources, definitions, mut users) = (jumps_to(function), Definitions::of(function), users(function));
    if bypass_forwarders(function, &sources, &users, forwards)
        || compare_earlier(function, &sources, &users, &definitions)
    {
        return true;
    }
    let mut changed = false;
    for &id in &order[1..] {
        let (Some(index), Exit::Switch(switch)) =
            (tested(&function.blocks[id]), function.blocks[id].exit.clone())
        else {
            continue;
        };
        let known = |&source: &BlockId| {
            Some((source, switch.target(definitions.case(arguments(function, source)[index], constants)?)?))
        };
        let known: Vec<(BlockId, BlockId)> = sources[id].iter().filter_map(known).collect();
        let params = function.blocks[id].params.clone();
        let mut using: Vec<BlockId> =
            params.iter().flat_map(|param| &users[*param]).copied().filter(|&user| user != id).collect();
        using.sort_unstable();
        using.dedup();
        let targets: Vec<BlockId> = function.blocks[id].exit.successors().collect();
        let case_of = |user| {
            targets.iter().copied().find(|&target| edges[target] == 1 && dominators.dominates(target, user))
        };
        let Some(cases) = using.iter().map(|&user| case_of(user)).collect::<Option<Vec<BlockId>>>() else {
            continue;
        };
        // A second way into a loop would make the graph irreducible.
        if known.is_empty() || sources[id].iter().any(|&source| source >= id) {
            continue;
        }

        let mut renamed: FxHashMap<BlockId, Vec<Var>> = FxHashMap::default();
        for (user, case) in using.into_iter().zip(cases) {
            let own = renamed.entry(case).or_insert_with(|| {
                params.iter().map(|&param| function.vars.push(function.vars[param])).collect()
            });
            function.blocks[user].operands_mut(|atom| {
                *atom = position(&params, *atom).map_or(*atom, |index| Atom::Var(own[index]));
            });
        }
        for (source, target) in known {
            let args =
                if renamed.contains_key(&target) { arguments(function, source).into() } else { Atoms::new() };
            function.blocks[source].exit = Exit::Jump(target, args);
        }
        let mut exit = Exit::Switch(switch);
        for target in exit.successors_mut() {
            if let Some(own) = renamed.remove(target) {
                function.blocks[*target].params = own;
                let step = Exit::Jump(*target, params.iter().copied().map(Atom::Var).collect());
                *target = function.blocks.push(Block { exit: step, ..Block::default() });
            }
        }
        function.blocks[id].exit = exit;
        params.iter().for_each(|&param| users[param].clear());
        changed = true;
    }
    changed
}

/// The parameter that a block only compares with a constant, in order to choose its exit.
fn compared(block: &Block) -> Option<usize> {
    let ([Stmt { results, op: Op::Prim { prim, args, signature: None, .. } }], Exit::Switch(switch)) =
        (&block.stmts[..], &block.exit)
    else {
        return None;
    };
    position(&block.params, args[0]).filter(|_| {
        prim.is_comparison() && args[1].as_constant().is_some() && switch.on == Atom::Var(results[0])
    })
}

/// Moves such a comparison to before each jump, if all pass a constant or an ordering. Folding then finishes it.
fn compare_earlier(
    function: &mut Function,
    sources: &SecondaryMap<BlockId, Vec<BlockId>>,
    users: &SecondaryMap<Var, Vec<BlockId>>,
    definitions: &Definitions,
) -> bool {
    let mut changed = false;
    for id in function.blocks.keys().skip(1) {
        let Some(index) = compared(&function.blocks[id]) else { continue };
        let folds = |&source: &BlockId| {
            let arg = arguments(function, source)[index];
            arg.as_constant().is_some()
                || matches!(definitions.get(arg), Some(Op::Prim { prim: Prim::Compare, .. }))
        };
        if users[function.blocks[id].params[index]] != [id] || !sources[id].iter().all(folds) {
            continue;
        }
        let Stmt { results, op } = function.blocks[id].stmts.remove(0);
        let param = std::mem::replace(&mut function.blocks[id].params[index], results[0]);
        for &source in &sources[id] {
            let (verdict, mut op) = (function.vars.push(function.vars[results[0]]), op.clone());
            if let Exit::Jump(_, args) = &mut function.blocks[source].exit {
                let given = std::mem::replace(&mut args[index], Atom::Var(verdict));
                op.operands_mut(|atom| *atom = if *atom == Atom::Var(param) { given } else { *atom });
            }
            function.blocks[source].stmts.push(Stmt::new(verdict, op));
        }
        changed = true;
    }
    changed
}

/// For each variable, the blocks that use it.
pub(crate) fn users(function: &Function) -> SecondaryMap<Var, Vec<BlockId>> {
    let mut users: SecondaryMap<Var, Vec<BlockId>> = SecondaryMap::new();
    for (id, block) in function.blocks.iter() {
        block.operands(|atom| match *atom {
            Atom::Var(var) if users[var].last() != Some(&id) => users[var].push(id),
            _ => {}
        });
    }
    users
}

/// Sends jumps past each block that only hands its parameters on.
fn bypass_forwarders(
    function: &mut Function,
    sources: &SecondaryMap<BlockId, Vec<BlockId>>,
    users: &SecondaryMap<Var, Vec<BlockId>>,
    forwards: impl Fn(&Block) -> bool,
) -> bool {
    let mut changed = false;
    for id in function.blocks.keys().skip(1).rev() {
        let block = &function.blocks[id];
        let is_plain =
            forwards(block) && block.params.iter().all(|&param| users[param].iter().all(|&user| user == id));
        let Block { params, exit: Exit::Jump(next, onward), .. } = block else { continue };
        if !is_plain || *next == id || sources[id].iter().any(|&source| source >= id) {
            continue;
        }
        let (params, next, onward) = (params.clone(), *next, onward.clone());
        for &source in &sources[id] {
            function.blocks[source].exit =
                Exit::Jump(next, passed(&onward, &params, arguments(function, source)));
            changed = true;
        }
    }
    changed
}
