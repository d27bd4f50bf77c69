//! Turns a branch that only chooses between cheap values into `select`, which is never mispredicted.

use rpcc_abi::Prim;
use rpcc_ir::types::Types;
use rpcc_ir::{Atom, BlockId, Constants, Exit, Function, Op, Stmt};

/// Both arms run, so together they have at most this many statements.
const MOST_STATEMENTS: usize = 3;
const MOST_SELECTS: usize = 2;

pub(crate) fn convert(function: &mut Function, constants: &Constants, types: &Types) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let edges = function.edge_counts(&order);
    let mut changed = false;
    for id in order {
        let Exit::Switch(switch) = &function.blocks[id].exit else { continue };
        let (condition, [Some(no), Some(yes)]) = (switch.on, [0, 1].map(|case| switch.target(case))) else {
            continue;
        };
        let arms = [no, yes].map(|arm| &function.blocks[arm]);
        let [Exit::Jump(join, left), Exit::Jump(other, right)] = arms.map(|arm| &arm.exit) else { continue };
        let differing = || left.iter().zip(right).filter(|(left, right)| left != right);
        let stmts = || arms.iter().flat_map(|arm| &arm.stmts);
        // x86-64 has no conditional move of floats, and Cranelift would branch after all.
        if join != other
            || edges[no] + edges[yes] > 2
            || function.type_of(condition, constants) != types.bool
            || stmts().count() > MOST_STATEMENTS
            || !stmts().all(|stmt| is_cheap(&stmt.op, function, constants, types))
            || differing().count() > MOST_SELECTS
            || differing().any(|(&value, _)| function.type_of(value, constants) == Types::FLOAT)
        {
            continue;
        }
        let (join, mut args, right) = (*join, left.clone(), right.clone());
        let mut stmts: Vec<Stmt> = stmts().cloned().collect();
        for (index, (arg, other)) in
            args.iter_mut().zip(right).enumerate().filter(|(_, (arg, other))| **arg != *other)
        {
            let chosen = function.temporary(function.vars[function.blocks[join].params[index]].ty);
            stmts.push(Stmt::new(chosen, Op::Select { condition, values: [*arg, other] }));
            *arg = Atom::Var(chosen);
        }
        function.blocks[id].stmts.extend(stmts);
        (function.blocks[id].exit, changed) = (Exit::Jump(join, args), true);
    }
    changed
}

/// Whether it is about one instruction, and safe to run when its branch is not taken.
fn is_cheap(op: &Op, function: &Function, constants: &Constants, types: &Types) -> bool {
    use Prim::{Add, BitAnd, BitOr, BitXor, Neg, ShiftLeft, ShiftRight, Sub};
    match op {
        Op::Select { .. } => true,
        Op::Prim { prim, args, signature: None, .. }
            if prim.is_comparison()
                || matches!(prim, Add | Sub | Neg | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight) =>
        {
            !types.is_boxed(function.type_of(args[0], constants))
        }
        _ => false,
    }
}
