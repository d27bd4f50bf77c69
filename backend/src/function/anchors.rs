//! Finds the costly values that must be computed where they stand.
//!
//! Cranelift computes a pure value at its first use on each path. So a value that one branch uses, and the code
//! after the branches too, is computed twice. A store to the stack right at its definition prevents that.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::Prim;
use rpcc_ir::{Atom, BlockId, Function, Op, Var};

/// In cycles, roughly. A cheaper value is not worth a store.
const COSTLY: u32 = 12;

fn cost(op: &Op) -> Option<u32> {
    let Op::Prim { prim, signature: None, .. } = op else { return None };
    match prim {
        Prim::Div | Prim::Rem | Prim::FloatSqrt => Some(COSTLY),
        Prim::Mul | Prim::IntToFloat | Prim::FloatToInt => Some(3),
        Prim::Add
        | Prim::Sub
        | Prim::BitAnd
        | Prim::BitOr
        | Prim::BitXor
        | Prim::ShiftLeft
        | Prim::ShiftRight => Some(1),
        _ => None,
    }
}

pub(super) fn anchored(
    function: &Function,
    order: &[BlockId],
    uses: &SecondaryMap<Var, u32>,
) -> EntitySet<Var> {
    // Branches can only meet again at a block with two ways in, or in a write that the runtime may watch.
    let writes = function.ops().any(|op| {
        matches!(
            op,
            Op::Prim { prim: Prim::RefSet | Prim::MutablePush, .. }
                | Op::Unchecked { prim: Prim::RefSet, .. }
        )
    });
    let edges = function.edge_counts(order);
    let mut anchored = EntitySet::new();
    if !writes && !order.iter().any(|&block| edges[block] > 1) {
        return anchored;
    }
    // What it takes to compute each value again from those that are held.
    let mut costs: SecondaryMap<Var, u32> = SecondaryMap::new();
    for stmt in order.iter().flat_map(|&block| &function.blocks[block].stmts) {
        let (Some(mut total), result) = (cost(&stmt.op), stmt.results[0]) else { continue };
        stmt.op
            .operands(|atom: &Atom| total = total.saturating_add(atom.as_var().map_or(0, |var| costs[var])));
        if total >= COSTLY && uses[result] > 1 {
            anchored.insert(result);
        } else {
            costs[result] = total;
        }
    }
    anchored
}
