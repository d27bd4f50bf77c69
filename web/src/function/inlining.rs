//! The statements that are written where their result is used, so that they need no variable.

use cranelift_entity::SecondaryMap;
use rpcc_abi::{Browser, Effect, Prim};
use rpcc_ir::{Atom, BlockId, Callee, Exit, FuncId, Function, Op, Var};

use super::liveness::{Points, as_var};

/// Engines parse by recursion.
const MAX_DEPTH: usize = 16;

/// The operation of each such result. It has one use, in its own block and before the next point.
pub fn inlined<'a>(
    id: FuncId,
    function: &'a Function,
    order: &[BlockId],
    points: &Points,
    is_arithmetic: impl Fn(&Op) -> bool,
) -> SecondaryMap<Var, Option<&'a Op>> {
    let mut uses: SecondaryMap<Var, usize> = SecondaryMap::new();
    let mut ranks: SecondaryMap<BlockId, usize> = SecondaryMap::new();
    for (rank, &block) in order.iter().enumerate() {
        let mut count = |&atom: &Atom| _ = as_var(atom).map(|var| uses[var] += 1);
        function.blocks[block].stmts.iter().for_each(|stmt| stmt.op.operands(&mut count));
        function.blocks[block].exit.operands(count);
        ranks[block] = rank;
    }
    let mut inlined = SecondaryMap::new();
    // For a result that may move: its operation, how deeply that nests, and the run of statements that it is in.
    let mut movable: SecondaryMap<Var, Option<(&Op, usize, usize)>> = SecondaryMap::new();
    let mut run = 0;
    for &block in order {
        run += 1;
        let mut absorb =
            |atom: Atom, movable: &SecondaryMap<Var, Option<(&'a Op, usize, usize)>>, run: usize| {
                let var = as_var(atom)?;
                let (op, depth, _) = movable[var].filter(|found| found.2 == run && found.1 < MAX_DEPTH)?;
                inlined[var] = Some(op);
                Some(depth)
            };
        for (index, stmt) in function.blocks[block].stmts.iter().enumerate() {
            let mut depth = 0;
            if !repeats_operands(&stmt.op) && !is_arithmetic(&stmt.op) {
                stmt.op.operands(|&atom| depth = depth.max(absorb(atom, &movable, run).unwrap_or(0)));
            }
            if uses[stmt.results[0]] == 1 && can_be_delayed(&stmt.op) {
                movable[stmt.results[0]] = Some((&stmt.op, depth + 1, run));
            }
            run += usize::from(points.at(block, index).is_some());
        }
        let exit = &function.blocks[block].exit;
        // A loop's parameters change one by one, and an operand may be one of them.
        let takes_operands = match exit {
            Exit::Jump(target, _) => ranks[*target] > ranks[block],
            Exit::Tail(call) => matches!(call.callee, Callee::Direct(callee) if callee != id),
            Exit::Switch(switch) => switch.data.is_none(),
            _ => true,
        };
        if takes_operands {
            exit.operands(|&atom| _ = absorb(atom, &movable, run));
        }
    }
    inlined
}

/// Whether it writes an operand twice, as arithmetic in line does too.
fn repeats_operands(op: &Op) -> bool {
    match op {
        Op::Call(call) => !matches!(call.callee, Callee::Direct(_)),
        Op::Prim { prim, .. } => {
            matches!(prim, Prim::ArrayAt | Prim::MutableAt | Prim::MutableSet | Prim::MutablePush)
        }
        _ => false,
    }
}

fn can_be_delayed(op: &Op) -> bool {
    match op {
        Op::Construct { .. } | Op::Field { .. } | Op::Closure { .. } => true,
        Op::Prim { prim, signature: None, .. } => {
            prim.browser() == Browser::Direct && (prim.effect() == Effect::Pure || prim.compares())
        }
        _ => false,
    }
}
