//! The points at which a function may have to save a frame, and what each frame holds.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::SecondaryMap;
use rpcc_ir::{Atom, BlockId, Function, Var};

use crate::unwinding::Unwinding;

/// Just after a statement that may unwind.
pub struct Point {
    /// No block has this index, so the two share a `switch`.
    pub number: usize,
    pub result: Var,
    /// What is used later, other than the statement's own results.
    pub live: Vec<Var>,
}

/// By block and statement.
pub struct Points(BTreeMap<(BlockId, usize), Point>);

impl Points {
    pub fn of(function: &Function, order: &[BlockId], unwinding: &Unwinding) -> Points {
        let mut points = BTreeMap::new();
        let mut live_in: SecondaryMap<BlockId, BTreeSet<Var>> = SecondaryMap::new();
        let mut has_changed = function.ops().any(|op| unwinding.in_op(op));
        while std::mem::take(&mut has_changed) {
            points.clear();
            for &id in order.iter().rev() {
                let block = &function.blocks[id];
                let mut live: BTreeSet<Var> =
                    block.exit.successors().flat_map(|next| &live_in[next]).copied().collect();
                block.exit.operands(|&atom| live.extend(as_var(atom)));
                for (index, stmt) in block.stmts.iter().enumerate().rev() {
                    stmt.results.iter().for_each(|result| _ = live.remove(result));
                    if unwinding.in_op(&stmt.op) {
                        let number = function.blocks.len() + points.len();
                        points.insert(
                            (id, index),
                            Point { number, result: stmt.results[0], live: live.iter().copied().collect() },
                        );
                    }
                    stmt.op.operands(|&atom| live.extend(as_var(atom)));
                }
                block.params.iter().for_each(|param| _ = live.remove(param));
                has_changed |= live != live_in[id];
                live_in[id] = live;
            }
        }
        Points(points)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at(&self, block: BlockId, stmt: usize) -> Option<&Point> {
        self.0.get(&(block, stmt))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Point> {
        self.0.values()
    }

    pub fn blocks(&self) -> impl Iterator<Item = BlockId> {
        self.0.keys().map(|&(block, _)| block)
    }
}

pub fn as_var(atom: Atom) -> Option<Var> {
    if let Atom::Var(var) = atom { Some(var) } else { None }
}
