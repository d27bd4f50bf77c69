//! Loop-invariant code motion, for the loads that Cranelift must leave where they are.
//!
//! A load is made before its loop even if the loop would never reach it, so only those that cannot fail are moved.

use cranelift_entity::EntitySet;
use rpcc_abi::Prim;
use rpcc_ir::types::Types;
use rpcc_ir::{Atom, BlockId, Exit, Function, Loop, Op, Stmt, Var};

use crate::memory::{Memory, Place, leaves};
use crate::unbox::is_product;

pub(crate) fn hoist(function: &mut Function, memory: Memory) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let mut changed = false;
    for Loop { blocks, entered_from } in function.loops(&order).into_iter().rev() {
        if let [before] = entered_from[..]
            && matches!(function.blocks[before].exit, Exit::Jump(..))
            && let Some(written) = written_in(function, &blocks, memory)
        {
            let hoisted = take_invariants(function, &blocks, &written, memory);
            changed |= !hoisted.is_empty();
            function.blocks[before].stmts.extend(hoisted);
        }
    }
    changed
}

/// Nothing if the loop has a call, or a test of a location, which may be all that keeps a read from a handle.
pub(crate) fn written_in(function: &Function, blocks: &[BlockId], memory: Memory) -> Option<Vec<Place>> {
    let mut written = Vec::new();
    for block in blocks.iter().map(|&block| &function.blocks[block]) {
        let is_location = |atom| function.type_of(atom, memory.constants) == Types::LOCATION;
        if block.stmts.iter().any(|stmt| leaves(&stmt.op))
            || matches!(&block.exit, Exit::Switch(switch) if is_location(switch.on))
        {
            return None;
        }
        for place in block.stmts.iter().flat_map(|stmt| memory.written_by(&stmt.op, function)) {
            if !written.contains(&place) {
                written.push(place);
            }
        }
    }
    Some(written)
}

fn take_invariants(
    function: &mut Function,
    blocks: &[BlockId],
    written: &[Place],
    memory: Memory,
) -> Vec<Stmt> {
    let mut varying: EntitySet<Var> = EntitySet::new();
    varying.extend(blocks.iter().flat_map(|&block| function.blocks[block].definitions()));
    let mut hoisted = Vec::new();
    for &block in blocks {
        for stmt in std::mem::take(&mut function.blocks[block].stmts) {
            if !is_safe_load(&stmt.op, function, memory)
                || !is_invariant(&stmt.op, function, &varying, written, memory)
            {
                function.blocks[block].stmts.push(stmt);
                continue;
            }
            varying.remove(stmt.results[0]);
            hoisted.push(stmt);
        }
    }
    hoisted
}

/// Whether the loop changes neither its operands nor what it reads.
pub(crate) fn is_invariant(
    op: &Op,
    function: &Function,
    varying: &EntitySet<Var>,
    written: &[Place],
    memory: Memory,
) -> bool {
    let is_written = |read| written.iter().any(|&place| memory.may_overlap(read, place));
    let mut holds = !memory.read_by(op, function).is_some_and(is_written);
    op.operands(|atom: &Atom| holds &= atom.as_var().is_none_or(|var| !varying.contains(var)));
    holds
}

fn is_safe_load(op: &Op, function: &Function, memory: Memory) -> bool {
    match op {
        Op::Field { of, .. } => is_product(memory.types, function.type_of(*of, memory.constants)),
        // The read of a watched reference may go to the store, and fail there.
        Op::Prim { prim: Prim::RefGet, args, .. } => {
            !memory.watched.contains(function.type_of(args[0], memory.constants), memory.types)
        }
        Op::Prim { prim, .. } => matches!(prim, Prim::MutableLength | Prim::ArrayLength | Prim::BytesLength),
        Op::Computed(_) | Op::Server(_) => true,
        _ => false,
    }
}
