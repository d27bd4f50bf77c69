//! Loop peeling: a copy of a loop's body does the first round.
//!
//! An invariant read that may fail, such as that of a matrix's row, cannot move out of its loop. But once the first
//! round has made the read, `cse` finds it at hand in all the others.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_abi::Prim;
use rpcc_ir::{Atom, Block, BlockId, DominatorTree, Exit, Function, Loop, Op, Var};
use rustc_hash::FxHashMap;

use crate::jump_threading::users;
use crate::licm::{is_invariant, written_in};
use crate::memory::Memory;

/// In statements and exits.
const LARGEST: usize = 120;

/// The function's blocks are in order.
pub(crate) fn peel(function: &mut Function, memory: Memory) -> bool {
    let order: Vec<BlockId> = function.blocks.keys().collect();
    let loops = function.loops(&order);
    if loops.is_empty() {
        return false;
    }
    let (dominators, edges, users) =
        (function.dominator_tree(&order), function.edge_counts(&order), users(function));
    let plan = |(index, Loop { blocks, entered_from }): (usize, &'_ Loop)| {
        let size: usize = blocks.iter().map(|&block| function.blocks[block].stmts.len() + 1).sum();
        let is_innermost = loops.get(index + 1).is_none_or(|next| !blocks.contains(&next.blocks[0]));
        let &[before] = &entered_from[..] else { return None };
        let fits = is_innermost && size <= LARGEST && matches!(function.blocks[before].exit, Exit::Jump(..));
        if !fits || !gains(function, blocks, &dominators, memory) {
            return None;
        }
        let mut exits: Vec<WayOut> = Vec::new();
        let targets = blocks.iter().flat_map(|&block| function.blocks[block].exit.successors());
        let targets = targets.filter(|target| edges[*target] == 1 && !blocks.contains(target));
        exits.extend(targets.map(|target| WayOut { target, values: Vec::new(), users: Vec::new() }));
        for var in blocks.iter().flat_map(|&block| function.blocks[block].definitions()) {
            for &user in users[var].iter().filter(|user| !blocks.contains(user)) {
                let exit = exits.iter_mut().find(|exit| dominators.dominates(exit.target, user))?;
                exit.values.extend((exit.values.last() != Some(&var)).then_some(var));
                exit.users.push(user);
            }
        }
        Some((before, blocks.clone(), exits))
    };
    let plans: Vec<_> = loops.iter().enumerate().filter_map(plan).collect();
    // Uses are renamed first, since one loop may use the values of another.
    for exit in plans.iter().flat_map(|(_, _, exits)| exits) {
        exit.take_parameters(function);
    }
    for (before, blocks, exits) in &plans {
        copy_first_round(function, *before, blocks, exits);
    }
    !plans.is_empty()
}

/// Whether each round makes an invariant read that may fail.
fn gains(function: &Function, blocks: &[BlockId], dominators: &DominatorTree, memory: Memory) -> bool {
    use Prim::{ArrayAt, MutableAt, RefEdit, RefGet};
    let Some(written) = written_in(function, blocks, memory) else { return false };
    let mut varying: EntitySet<Var> = EntitySet::new();
    varying.extend(blocks.iter().flat_map(|&block| function.blocks[block].definitions()));
    let goes_round =
        |block: &&BlockId| function.blocks[**block].exit.successors().any(|next| next == blocks[0]);
    let always_runs =
        |block: &&BlockId| blocks.iter().filter(goes_round).all(|&last| dominators.dominates(**block, last));
    for stmt in blocks.iter().filter(always_runs).flat_map(|&block| &function.blocks[block].stmts) {
        match stmt.op {
            _ if !is_invariant(&stmt.op, function, &varying, &written, memory) => {}
            Op::Prim { prim: ArrayAt | MutableAt | RefEdit | RefGet, .. } => return true,
            Op::Prim { prim, .. } if prim.is_pure() => _ = varying.remove(stmt.results[0]),
            _ => {}
        }
    }
    false
}

/// A block that only the loop leads to. It will be reached from the copy too, so it needs parameters.
struct WayOut {
    target: BlockId,
    /// The loop's variables that are used from there on.
    values: Vec<Var>,
    users: Vec<BlockId>,
}

impl WayOut {
    fn take_parameters(&self, function: &mut Function) {
        let params: Vec<Var> =
            self.values.iter().map(|&var| function.vars.push(function.vars[var])).collect();
        let renamed: FxHashMap<Var, Var> = self.values.iter().copied().zip(params.iter().copied()).collect();
        for &user in &self.users {
            function.blocks[user].variables_mut(|var| *var = renamed.get(var).copied().unwrap_or(*var));
        }
        function.blocks[self.target].params = params;
    }
}

fn copy_first_round(function: &mut Function, before: BlockId, blocks: &[BlockId], exits: &[WayOut]) {
    let mut blocks = blocks.to_vec();
    let mut steps = FxHashMap::default();
    for WayOut { target, values, .. } in exits.iter().filter(|exit| !exit.values.is_empty()) {
        let exit = Exit::Jump(*target, values.iter().copied().map(Atom::Var).collect());
        steps.insert(*target, function.blocks.push(Block { exit, ..Block::default() }));
    }
    for &block in &blocks {
        function.blocks[block]
            .exit
            .successors_mut()
            .for_each(|next| *next = *steps.get(next).unwrap_or(next));
    }
    blocks.extend(exits.iter().filter_map(|exit| steps.get(&exit.target)));

    let mut renamed: SecondaryMap<Var, Option<Var>> = SecondaryMap::new();
    for var in blocks.iter().flat_map(|&block| function.blocks[block].definitions()) {
        renamed[var] = Some(function.vars.push(function.vars[var]));
    }
    let copies: FxHashMap<BlockId, BlockId> =
        blocks.iter().map(|&block| (block, function.new_block())).collect();
    for &block in &blocks {
        let mut copy = function.blocks[block].clone();
        copy.variables_mut(|var| *var = renamed[*var].unwrap_or(*var));
        for next in copy.exit.successors_mut().filter(|next| **next != blocks[0]) {
            *next = *copies.get(next).unwrap_or(next);
        }
        function.blocks[copies[&block]] = copy;
    }
    function.blocks[before].exit.successors_mut().for_each(|next| *next = copies[&blocks[0]]);
}
