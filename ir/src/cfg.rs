//! A function's control-flow graph: successors, predecessors and the order of blocks.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{BlockId, Exit, Function};

impl Exit {
    /// With repeats.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        let (cases, last): (&[_], _) = match self {
            Exit::Jump(target, _) => (&[], Some(*target)),
            Exit::Switch(switch) => (&switch.cases, switch.default),
            _ => (&[], None),
        };
        cases.iter().map(|&(_, target)| target).chain(last)
    }

    pub fn successors_mut(&mut self) -> impl Iterator<Item = &mut BlockId> {
        let (cases, last): (&mut [_], _) = match self {
            Exit::Jump(target, _) => (&mut [], Some(target)),
            Exit::Switch(switch) => (&mut switch.cases, switch.default.as_mut()),
            _ => (&mut [], None),
        };
        cases.iter_mut().map(|(_, target)| target).chain(last)
    }
}

impl Function {
    /// The reachable blocks in reverse postorder: each comes after those that dominate it.
    pub fn block_order(&self) -> Vec<BlockId> {
        let mut seen = EntitySet::with_capacity(self.blocks.len());
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut stack = vec![(Self::ENTRY, false)];
        while let Some((block, finished)) = stack.pop() {
            if finished {
                order.push(block);
            } else if seen.insert(block) {
                stack.push((block, true));
                stack.extend(self.blocks[block].exit.successors().map(|next| (next, false)));
            }
        }
        order.reverse();
        order
    }

    /// For each block, those in `order` that lead to it, with repeats.
    pub fn predecessors(&self, order: &[BlockId]) -> SecondaryMap<BlockId, Vec<BlockId>> {
        let mut predecessors: SecondaryMap<BlockId, Vec<BlockId>> = SecondaryMap::new();
        for &block in order {
            self.blocks[block].exit.successors().for_each(|next| predecessors[next].push(block));
        }
        predecessors
    }

    /// How many edges lead to each block from those in `order`.
    pub fn edge_counts(&self, order: &[BlockId]) -> SecondaryMap<BlockId, u32> {
        let mut counts = SecondaryMap::with_capacity(self.blocks.len());
        order
            .iter()
            .flat_map(|&block| self.blocks[block].exit.successors())
            .for_each(|next| counts[next] += 1);
        counts
    }
}
