//! Where a function can meet the collector, which boxed variables are alive there, and their stack slots.
//!
//! Cranelift's own stack maps store a value as soon as it is made if any path has a safepoint. Doing it
//! here lets a path pay only for the calls on it, and an allocation only when it really collects.
//!
//! Many values alive at many calls would make that quadratic. Such a function is **wide**: each boxed variable lives
//! in a slot of its own, and all safepoints share one map of all the slots.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use cranelift_entity::SecondaryMap;
use rpcc_abi::Prim;
use rpcc_abi::object::{closure, frame, reference};
use rpcc_ir::types::Types;
use rpcc_ir::{Atom, BlockId, Function, Op, Stmt, Var};
use rustc_hash::FxHashMap;

use crate::func_key::Libcall;
use crate::layout::field_offset;
use crate::prepare::Partials;

/// One check covers at most this many bytes of allocations.
const LARGEST_MERGE: usize = 1024;
/// A function is wide if its sets of live variables, summed, have more members than this.
const MOST_LIVE: usize = 20_000;
/// Or if one set has more than this, which is far more than there are registers.
const MOST_LIVE_AT_ONCE: usize = 96;

#[derive(Default)]
pub(super) struct StackMaps {
    pub order: Vec<BlockId>,
    /// Not counting the block's parameters.
    pub live_in: SecondaryMap<BlockId, Vec<Var>>,
    pub safepoints: FxHashMap<(BlockId, usize), Safepoint>,
    /// Absent for a variable that no safepoint keeps.
    pub slot: SecondaryMap<Var, Option<u32>>,
    pub slot_count: u32,
    pub is_wide: bool,
}

#[derive(Default)]
pub(super) struct Safepoint {
    /// What a collection here must keep and may move.
    pub live: Vec<Var>,
    /// For an allocation, the bytes that it takes for itself and for those that follow it.
    pub bytes: usize,
}

/// How many bytes an operation allocates in line.
fn allocation(stmt: &Stmt, partials: &Partials) -> Option<usize> {
    Some(field_offset(match &stmt.op {
        Op::Partial { .. } if partials.contains_key(&stmt.results[0]) => closure::PARTIAL_FUNCTION + 1,
        Op::Construct { fields, .. } => fields.len(),
        Op::Closure { captures, .. } => closure::PREFIX + captures.len(),
        Op::Prim { prim: Prim::RefNew, .. } => reference::VALUE + 1,
        Op::Push(_) => frame::NEXT + 1,
        _ => return None,
    }))
}

fn may_call(op: &Op) -> bool {
    match *op {
        Op::Call(_) | Op::Partial { .. } | Op::Store(_) => true,
        Op::Prim { prim, signature, .. } => Libcall::of_prim(prim, signature).is_some(),
        _ => false,
    }
}

impl StackMaps {
    pub fn of(function: &Function, partials: &Partials, types: &Types) -> StackMaps {
        let mut maps = StackMaps { order: function.block_order(), ..StackMaps::default() };
        maps.find_safepoints(function, partials);
        let boxed = |atom: &Atom| atom.as_var().filter(|&var| types.is_boxed(function.vars[var].ty));
        match maps.find_live_in(function, boxed).and_then(|()| maps.find_live_at_safepoints(function, boxed))
        {
            Some(spans) => maps.assign_slots(spans),
            None => maps.widen(function, boxed),
        }
        maps
    }

    fn widen(&mut self, function: &Function, boxed: impl Fn(&Atom) -> Option<Var>) {
        self.is_wide = true;
        self.live_in.clear();
        self.safepoints.values_mut().for_each(|safepoint| safepoint.live.clear());
        let defined = self.order.iter().flat_map(|&block| function.blocks[block].definitions());
        for var in defined.filter_map(|var| boxed(&Atom::Var(var))) {
            self.slot[var] = Some(self.slot_count);
            self.slot_count += 1;
        }
    }

    fn find_safepoints(&mut self, function: &Function, partials: &Partials) {
        for &block in &self.order {
            let mut open: Option<usize> = None;
            for (index, stmt) in function.blocks[block].stmts.iter().enumerate() {
                if let Some(bytes) = allocation(stmt, partials) {
                    let fits =
                        |first: &usize| self.safepoints[&(block, *first)].bytes + bytes <= LARGEST_MERGE;
                    let first = open.filter(fits).unwrap_or(index);
                    self.safepoints.entry((block, first)).or_default().bytes += bytes;
                    open = Some(first);
                } else if may_call(&stmt.op) {
                    self.safepoints.insert((block, index), Safepoint::default());
                    open = None;
                }
            }
        }
    }

    /// Walks back from each use to the definition. This and the next give up on a wide function.
    fn find_live_in(&mut self, function: &Function, boxed: impl Fn(&Atom) -> Option<Var>) -> Option<()> {
        let mut room = MOST_LIVE;
        let predecessors = function.predecessors(&self.order);
        let mut home: SecondaryMap<Var, Option<BlockId>> = SecondaryMap::with_capacity(function.vars.len());
        let mut uses = Vec::new();
        for &id in &self.order {
            let block = &function.blocks[id];
            block.definitions().for_each(|var| home[var] = Some(id));
            block.operands(|atom| {
                uses.extend(boxed(atom).filter(|&var| home[var] != Some(id)).map(|var| (var, id)))
            });
        }
        uses.sort_unstable();
        let mut stack = Vec::new();
        for (var, block) in uses {
            stack.push(block);
            while let Some(block) = stack.pop() {
                if home[var] != Some(block) && self.live_in[block].last() != Some(&var) {
                    self.live_in[block].push(var);
                    stack.extend(&predecessors[block]);
                    room = room.checked_sub(1)?;
                }
            }
        }
        Some(())
    }

    /// Gives, for each variable that a safepoint keeps, the first and last point at which it is alive.
    fn find_live_at_safepoints(
        &mut self,
        function: &Function,
        boxed: impl Fn(&Atom) -> Option<Var>,
    ) -> Option<Vec<(usize, usize, Var)>> {
        let mut room = MOST_LIVE;
        let mut spans = SecondaryMap::with_default((usize::MAX, 0));
        let mut touch =
            |var: Var, point: usize| spans[var] = (point.min(spans[var].0), point.max(spans[var].1));
        let mut kept = BTreeSet::new();
        let mut start = 0;
        for &id in &self.order {
            let block = &function.blocks[id];
            let mut live: BTreeSet<Var> =
                block.exit.successors().flat_map(|next| &self.live_in[next]).copied().collect();
            block.exit.operands(|atom| live.extend(boxed(atom)));
            live.iter().for_each(|&var| touch(var, start + block.stmts.len()));
            for (index, stmt) in block.stmts.iter().enumerate().rev() {
                stmt.results.iter().for_each(|result| _ = live.remove(result));
                let safepoint = self.safepoints.get_mut(&(id, index));
                // A call has used its operands by the time it collects. An allocation has not.
                let after = safepoint
                    .as_ref()
                    .filter(|point| point.bytes == 0)
                    .map(|_| live.iter().copied().collect());
                stmt.op.operands(|atom| {
                    if let Some(var) = boxed(atom) {
                        live.insert(var);
                        touch(var, start + index);
                    }
                });
                if let Some(safepoint) = safepoint {
                    safepoint.live = after.unwrap_or_else(|| live.iter().copied().collect());
                    safepoint.live.iter().for_each(|&var| touch(var, start + index));
                    kept.extend(&safepoint.live);
                    room =
                        room.checked_sub(safepoint.live.len()).filter(|_| live.len() <= MOST_LIVE_AT_ONCE)?;
                }
            }
            live.iter().for_each(|&var| touch(var, start));
            start += block.stmts.len() + 1;
        }
        Some(kept.into_iter().map(|var| (spans[var].0, spans[var].1, var)).collect())
    }

    /// A linear scan: variables that are never alive together share a slot.
    fn assign_slots(&mut self, mut spans: Vec<(usize, usize, Var)>) {
        spans.sort_unstable();
        let mut taken: BinaryHeap<Reverse<(usize, u32)>> = BinaryHeap::new();
        for (first, last, var) in spans {
            let slot = match taken.peek() {
                Some(&Reverse((until, slot))) if until < first => {
                    taken.pop();
                    slot
                }
                _ => {
                    self.slot_count += 1;
                    self.slot_count - 1
                }
            };
            self.slot[var] = Some(slot);
            taken.push(Reverse((last, slot)));
        }
    }
}
