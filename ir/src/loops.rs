//! Which blocks run often and which never run twice: a function's loops, and its paths that only fail.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{BlockId, Exit, Function};

pub struct Loop {
    /// In `block_order`, so the header is first. Those of inner loops are among them.
    pub blocks: Vec<BlockId>,
    /// The blocks outside that lead to the header.
    pub entered_from: Vec<BlockId>,
}

impl Function {
    /// Each loop comes before those inside it. `order` is the function's `block_order`.
    pub fn loops(&self, order: &[BlockId]) -> Vec<Loop> {
        let predecessors = self.predecessors(order);
        let mut rank = SecondaryMap::with_capacity(self.blocks.len());
        order.iter().enumerate().for_each(|(index, &block)| rank[block] = index);
        // The header of the last loop that each block was found in.
        let mut found_in: SecondaryMap<BlockId, Option<BlockId>> = SecondaryMap::new();
        let headed_by = |&header: &BlockId| {
            let is_inside = |from: &BlockId| rank[*from] >= rank[header];
            predecessors[header].iter().find(|from| is_inside(from))?;
            let (mut stack, entered_from): (Vec<_>, _) =
                predecessors[header].iter().copied().partition(is_inside);
            let mut blocks = vec![header];
            found_in[header] = Some(header);
            while let Some(block) = stack.pop() {
                if found_in[block].replace(header) != Some(header) {
                    blocks.push(block);
                    stack.extend(&predecessors[block]);
                }
            }
            blocks.sort_unstable_by_key(|&block| rank[block]);
            Some(Loop { blocks, entered_from })
        };
        order.iter().filter_map(headed_by).collect()
    }

    /// The blocks from which every path ends in a failure.
    pub fn failing_blocks(&self, order: &[BlockId]) -> EntitySet<BlockId> {
        let mut failing = EntitySet::new();
        for &block in order.iter().rev() {
            let exit = &self.blocks[block].exit;
            if !matches!(exit, Exit::Return(_) | Exit::Tail(_))
                && exit.successors().all(|next| failing.contains(next))
            {
                failing.insert(block);
            }
        }
        failing
    }
}
