//! The dominator tree, after Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm".

use cranelift_entity::SecondaryMap;

use crate::{BlockId, Function};

pub struct DominatorTree {
    /// For each block, its number in a preorder of the dominator tree, and the size of its subtree.
    spans: SecondaryMap<BlockId, (u32, u32)>,
}

impl DominatorTree {
    /// The block's number in a preorder of the dominator tree.
    pub fn rank(&self, block: BlockId) -> u32 {
        self.spans[block].0
    }

    /// Every block dominates itself.
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (start, size) = self.spans[above];
        (start..start + size).contains(&self.spans[below].0)
    }
}

impl Function {
    /// `order` is the function's `block_order`. Loops have one entry, so one pass is enough.
    pub fn dominator_tree(&self, order: &[BlockId]) -> DominatorTree {
        let mut rank = SecondaryMap::with_capacity(self.blocks.len());
        order.iter().enumerate().for_each(|(index, &block)| rank[block] = index);
        let mut parent: Vec<Option<usize>> = vec![None; order.len()];
        for (index, &block) in order.iter().enumerate() {
            for next in
                self.blocks[block].exit.successors().map(|next| rank[next]).filter(|&next| next > index)
            {
                let (mut a, mut b) = (index, parent[next].unwrap_or(index));
                while a != b {
                    let later = if a > b { &mut a } else { &mut b };
                    *later = parent[*later].unwrap_or(0);
                }
                parent[next] = Some(a);
            }
        }
        let mut sizes = vec![1; order.len()];
        for index in (1..order.len()).rev() {
            sizes[parent[index].unwrap_or(0)] += sizes[index];
        }
        let mut spans = SecondaryMap::with_capacity(self.blocks.len());
        // For each block, the first number that none of its children has taken.
        let mut free = vec![1; order.len()];
        for (index, &block) in order.iter().enumerate() {
            let start = parent[index].map_or(0, |parent| {
                free[parent] += sizes[index];
                free[parent] - sizes[index]
            });
            free[index] = start + 1;
            spans[block] = (start, sizes[index]);
        }
        DominatorTree { spans }
    }
}
