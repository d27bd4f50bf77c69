//! Finds loops, to weigh blocks and to rotate each loop's test to its end, so that the usual path takes few
//! branches.

use cranelift_entity::{EntitySet, SecondaryMap};
use rpcc_ir::{BlockId, Exit, Function, Loop, Var};

use super::stack_maps::StackMaps;

/// A loop's test is repeated at its end if it has at most this many statements.
const LARGEST_TEST: usize = 4;

#[derive(Default)]
pub(super) struct LoopAnalysis {
    weights: SecondaryMap<BlockId, u32>,
    cold: EntitySet<BlockId>,
    rotated: EntitySet<BlockId>,
    defined_again: EntitySet<Var>,
}

impl LoopAnalysis {
    pub fn of(function: &Function, maps: &StackMaps) -> LoopAnalysis {
        let mut loops =
            LoopAnalysis { cold: function.failing_blocks(&maps.order), ..LoopAnalysis::default() };
        let predecessors = function.predecessors(&maps.order);
        for &id in &maps.order {
            let block = &function.blocks[id];
            loops.weights[id] =
                u32::from(!matches!(block.exit, Exit::Return(_)) || block.calls().next().is_some());
        }
        for Loop { blocks, .. } in function.loops(&maps.order) {
            blocks.iter().for_each(|&block| loops.weights[block] += 2);
            let (head, block) = (blocks[0], &function.blocks[blocks[0]]);
            let only_jumped_to =
                predecessors[head].iter().all(|&from| matches!(function.blocks[from].exit, Exit::Jump(..)));
            let is_plain = block.stmts.len() <= LARGEST_TEST
                && (0..block.stmts.len()).all(|index| !maps.safepoints.contains_key(&(head, index)));
            // Only a test that can end the loop: with both ways inside, the copies would be two ways in.
            if only_jumped_to
                && is_plain
                && matches!(block.exit, Exit::Switch(_))
                && block.exit.successors().filter(|&next| blocks.contains(&next)).count() == 1
            {
                loops.rotated.insert(head);
                loops.defined_again.extend(block.definitions());
            }
        }
        loops
    }

    /// Higher for a block that is likelier to run: one deeper in loops, or not a base case.
    pub fn weight(&self, block: BlockId) -> u32 {
        self.weights[block]
    }

    pub fn is_cold(&self, block: BlockId) -> bool {
        self.cold.contains(block)
    }

    /// Whether the block is emitted in place of each jump to it.
    pub fn is_rotated(&self, block: BlockId) -> bool {
        self.rotated.contains(block)
    }

    pub fn is_defined_again(&self, var: Var) -> bool {
        self.defined_again.contains(var)
    }
}
