//! Keeps the content of a reference in variables, if the function that makes it only reads and writes it.

use cranelift_entity::SecondaryMap;
use rpcc_abi::Prim;
use rpcc_ir::{Atom, Atoms, Block, BlockId, Constants, Exit, Function, Op, Var};

/// Each reference costs a walk over the function, so their product is bounded.
const MOST_WORK: usize = 200_000;

pub(crate) fn promote(function: &mut Function, constants: &mut Constants) -> bool {
    let mut cells = Vec::new();
    for (id, block) in function.blocks.iter() {
        let made = block.stmts.iter().filter(|stmt| matches!(stmt.op, Op::Prim { prim: Prim::RefNew, .. }));
        cells.extend(made.map(|stmt| (stmt.results[0], id)));
    }
    if cells.is_empty() {
        return false;
    }
    let mut escapes = SecondaryMap::new();
    for block in function.blocks.values() {
        let mut note = |atom: &Atom| {
            if let Atom::Var(var) = *atom {
                escapes[var] = true;
            }
        };
        for stmt in &block.stmts {
            match &stmt.op {
                Op::Prim { prim: Prim::RefGet | Prim::RefEdit | Prim::RefSet, args, .. } => {
                    args[1..].iter().for_each(&mut note)
                }
                op => op.operands(&mut note),
            }
        }
        block.exit.operands(note);
    }
    cells.retain(|&(cell, _)| !escapes[cell]);
    cells.truncate(MOST_WORK / function.size());
    cells.iter().for_each(|&(cell, home)| promote_one(function, cell, home, constants));
    !cells.is_empty()
}

/// Gives each block below the cell's own a parameter for the content. Most then turn out to be needless.
fn promote_one(function: &mut Function, cell: Var, home: BlockId, constants: &mut Constants) {
    let order = function.block_order();
    let (dominators, edges) = (function.dominator_tree(&order), function.edge_counts(&order));
    let is_below = |block| block != home && dominators.dominates(home, block);
    let mut replaced = SecondaryMap::new();
    let mut on_entry: SecondaryMap<BlockId, Option<Atom>> = SecondaryMap::new();
    for &id in order.iter().filter(|&&id| id == home || is_below(id)) {
        let mut content = on_entry[id];
        function.blocks[id].stmts.retain(|stmt| {
            match &stmt.op {
                Op::Prim { prim: Prim::RefNew, args, .. } if stmt.results[0] == cell => {
                    content = Some(args[0])
                }
                Op::Prim { prim: Prim::RefGet | Prim::RefEdit, args, .. } if args[0] == Atom::Var(cell) => {
                    replaced[stmt.results[0]] = content
                }
                Op::Prim { prim: Prim::RefSet, args, .. } if args[0] == Atom::Var(cell) => {
                    (content, replaced[stmt.results[0]]) = (Some(args[1]), Some(constants.unit()));
                }
                _ => return true,
            }
            false
        });
        let Some(content) = content else { continue };
        let mut exit = std::mem::take(&mut function.blocks[id].exit);
        for next in exit.successors().filter(|&next| is_below(next)) {
            if edges[next] == 1 {
                on_entry[next] = Some(content);
            } else if on_entry[next].is_none() {
                let param = function.temporary(function.type_of(content, constants));
                function.blocks[next].params.push(param);
                on_entry[next] = Some(Atom::Var(param));
            }
        }
        let takes_content = |next: BlockId| is_below(next) && edges[next] > 1;
        match &mut exit {
            Exit::Jump(next, args) => args.extend(takes_content(*next).then_some(content)),
            exit => {
                for next in exit.successors_mut().filter(|next| takes_content(**next)) {
                    let step = Exit::Jump(*next, Atoms::from_slice(&[content]));
                    *next = function.blocks.push(Block { exit: step, ..Block::default() });
                }
            }
        }
        function.blocks[id].exit = exit;
    }
    crate::simplify_cfg::replace(function, &replaced);
}
