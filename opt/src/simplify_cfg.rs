//! Simplifies the control-flow graph. Each pass takes a function without dead code, and says whether it changed it.

use cranelift_entity::SecondaryMap;
use rpcc_ir::{Atom, Atoms, Block, BlockId, Exit, Function, Var};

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
pub(crate) fn remove_trivial_params(function: &mut Function) -> bool {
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
pub(crate) fn merge_blocks(function: &mut Function) -> bool {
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
    stmts.is_empty().then(|| Exit::Return(passed(atoms, params, args)))
}

/// Which of these parameters the atom is.
pub(crate) fn position(params: &[Var], atom: Atom) -> Option<usize> {
    params.iter().position(|&param| Atom::Var(param) == atom)
}

/// `atoms` with `args` in place of `params`.
pub(crate) fn passed(atoms: &[Atom], params: &[Var], args: &[Atom]) -> Atoms {
    atoms.iter().map(|&atom| position(params, atom).map_or(atom, |index| args[index])).collect()
}
