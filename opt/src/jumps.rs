//! Simplifies the control-flow graph. Each pass takes a tidy function, and says whether it changed it.

use cranelift_entity::SecondaryMap;
use rpcc_slice::ir::{Atom, Atoms, Block, BlockId, Constants, Exit, Function, Var};
use rustc_hash::FxHashMap;

use crate::fold::Definitions;

/// For each block, the blocks that end in a `Jump` to it.
pub(crate) fn jumps_to(function: &Function) -> SecondaryMap<BlockId, Vec<BlockId>> {
    let mut sources: SecondaryMap<BlockId, Vec<BlockId>> = SecondaryMap::new();
    for (id, block) in function.blocks.iter() {
        if let Exit::Jump(target, _) = block.exit {
            sources[target].push(id);
        }
    }
    sources
}

/// The arguments of the `Jump` that ends a block.
pub(crate) fn arguments(function: &Function, block: BlockId) -> &[Atom] {
    if let Exit::Jump(_, args) = &function.blocks[block].exit { args } else { &[] }
}

pub(crate) fn replace(function: &mut Function, replaced: &SecondaryMap<Var, Option<Atom>>) {
    for block in function.blocks.values_mut() {
        block.operands_mut(|atom| *atom = resolve(*atom, replaced));
    }
}

fn resolve(mut atom: Atom, replaced: &SecondaryMap<Var, Option<Atom>>) -> Atom {
    while let Atom::Var(var) = atom
        && let Some(next) = replaced[var]
    {
        atom = next;
    }
    atom
}

/// Replaces each block parameter that is only ever given one value by that value.
pub(crate) fn forward_arguments(function: &mut Function) -> bool {
    if function.blocks.values().skip(1).all(|block| block.params.is_empty()) {
        return false;
    }
    let sources = jumps_to(function);
    let (mut replaced, mut changed) = (SecondaryMap::new(), false);
    for (id, block) in function.blocks.iter().skip(1) {
        for (index, &param) in block.params.iter().enumerate() {
            let given =
                sources[id].iter().map(|&source| resolve(arguments(function, source)[index], &replaced));
            let mut others = given.filter(|&arg| arg != Atom::Var(param));
            if let Some(only) = others.next().filter(|&first| others.all(|arg| arg == first)) {
                (replaced[param], changed) = (Some(only), true);
                if let Atom::Var(var) = only {
                    function.vars[var].name = function.vars[var].name.or(function.vars[param].name);
                }
            }
        }
    }
    replace(function, &replaced);
    changed
}

/// Joins a block with the one that it alone jumps to, and passes over blocks that only jump on.
pub(crate) fn merge(function: &mut Function) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let edges = function.edge_counts(&order);
    let mut changed = false;
    for &id in &order {
        while let Exit::Jump(next, _) = function.blocks[id].exit
            && edges[next] == 1
            && function.blocks[next].params.is_empty()
        {
            let Block { mut stmts, exit, .. } = std::mem::take(&mut function.blocks[next]);
            function.blocks[id].stmts.append(&mut stmts);
            (function.blocks[id].exit, changed) = (exit, true);
        }
    }
    for &id in order.iter().rev() {
        let mut exit = std::mem::take(&mut function.blocks[id].exit);
        match &mut exit {
            Exit::Jump(next, args) => {
                if let Some(onward) = function.blocks.get(*next).and_then(|block| only_returns(block, args)) {
                    (exit, changed) = (onward, true);
                }
            }
            Exit::Switch(_) => {
                for next in exit.successors_mut() {
                    if let Block { stmts, exit: Exit::Jump(onward, args), .. } = &function.blocks[*next]
                        && stmts.is_empty()
                        && args.is_empty()
                        && onward > next
                    {
                        (*next, changed) = (*onward, true);
                    }
                }
            }
            _ => {}
        }
        function.blocks[id].exit = exit;
    }
    changed
}

/// The return that a jump to `block` amounts to.
fn only_returns(block: &Block, args: &[Atom]) -> Option<Exit> {
    let Block { params, stmts, exit: Exit::Return(atoms) } = block else { return None };
    let passed = |&atom: &Atom| {
        params.iter().position(|&param| Atom::Var(param) == atom).map_or(atom, |index| args[index])
    };
    stmts.is_empty().then(|| Exit::Return(atoms.iter().map(passed).collect()))
}

/// Case of case: a jump with a known constructor to a block that only tests it goes straight to that case.
/// Each case first gets parameters of its own for the block's, which needs every use to lie within a case.
pub(crate) fn thread(function: &mut Function, constants: &Constants) -> bool {
    let tested = |block: &Block| match &block.exit {
        Exit::Switch(switch) if block.stmts.is_empty() => {
            block.params.iter().position(|&param| Atom::Var(param) == switch.on)
        }
        _ => None,
    };
    let forwards = |block: &Block| {
        block.stmts.is_empty() && !block.params.is_empty() && matches!(block.exit, Exit::Jump(..))
    };
    if !function.blocks.values().skip(1).any(|block| tested(block).is_some() || forwards(block)) {
        return false;
    }
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let (dominators, edges) = (function.dominators(&order), function.edge_counts(&order));
    let (sources, definitions, mut users) = (jumps_to(function), Definitions::of(function), users(function));
    if bypass_forwarders(function, &sources, &users, forwards) {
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
                *atom = params
                    .iter()
                    .position(|&param| Atom::Var(param) == *atom)
                    .map_or(*atom, |index| Atom::Var(own[index]));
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

/// For each variable, the blocks that use it.
fn users(function: &Function) -> SecondaryMap<Var, Vec<BlockId>> {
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
            let args = arguments(function, source);
            let passed = |&atom: &Atom| {
                params.iter().position(|&param| Atom::Var(param) == atom).map_or(atom, |index| args[index])
            };
            function.blocks[source].exit = Exit::Jump(next, onward.iter().map(passed).collect());
            changed = true;
        }
    }
    changed
}
