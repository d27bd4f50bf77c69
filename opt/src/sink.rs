//! Moves loads and allocations down into the only branch that uses them.

use cranelift_entity::SecondaryMap;
use rpcc_ir::{Atom, BlockId, Exit, Function, Op, Stmt, Var};

/// How many tests a statement may pass, which keeps a very long chain of them linear.
const FURTHEST: usize = 32;

pub(crate) fn sink(function: &mut Function) {
    let order = function.block_order();
    let (dominators, edges) = (function.dominator_tree(&order), function.edge_counts(&order));
    // The first and the last block that use each variable, in the order of the dominator tree. A block that
    // dominates both dominates all.
    let mut users: SecondaryMap<Var, Option<[BlockId; 2]>> = SecondaryMap::new();
    let note = |users: &mut SecondaryMap<Var, Option<[BlockId; 2]>>, atom: &Atom, block: BlockId| {
        if let Atom::Var(var) = *atom {
            let ([first, last], rank) =
                (users[var].unwrap_or([block; 2]), |block: &BlockId| dominators.rank(*block));
            users[var] =
                Some([std::cmp::min_by_key(first, block, rank), std::cmp::max_by_key(last, block, rank)]);
        }
    };
    // Each block's statements, last first.
    let mut placed: SecondaryMap<BlockId, Vec<Stmt>> = SecondaryMap::new();
    for &home in order.iter().rev() {
        function.blocks[home].exit.operands(|atom| note(&mut users, atom, home));
        for stmt in std::mem::take(&mut function.blocks[home].stmts).into_iter().rev() {
            let can_move = matches!(
                stmt.op,
                Op::Field { .. } | Op::Construct { .. } | Op::Closure { .. } | Op::Partial { .. }
            );
            let lower = |block: &BlockId| {
                let (ends, exit) =
                    (users[stmt.results[0]].filter(|_| can_move)?, &function.blocks[*block].exit);
                let mut branches =
                    exit.successors().take(FURTHEST).filter(|_| matches!(exit, Exit::Switch(_)));
                branches.find(|&next| {
                    edges[next] == 1 && ends.iter().all(|&user| dominators.dominates(next, user))
                })
            };
            let place = std::iter::successors(Some(home), lower).take(FURTHEST).last().unwrap_or(home);
            stmt.op.operands(|atom| note(&mut users, atom, place));
            placed[place].push(stmt);
        }
    }
    for block in order {
        function.blocks[block].stmts = std::mem::take(&mut placed[block]).into_iter().rev().collect();
    }
}
