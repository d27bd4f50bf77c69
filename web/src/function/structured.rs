//! A body as nested loops and labelled blocks, by a walk of the dominator tree. A block that several edges lead
//! forward to stands after a labelled block, which they leave by `break`; any other stands where it is jumped to.

use cranelift_entity::{EntityRef, SecondaryMap};
use rpcc_ir::{BlockId, Callee, Exit, Function};

use super::Writer;

/// Engines parse by recursion, and refuse a script that nests too deeply.
const MAX_NESTING: usize = 100;

pub struct TooDeep;

#[derive(Clone, Default)]
struct Shape {
    /// Its place in the order.
    rank: usize,
    dominator: Option<BlockId>,
    forward_edges: usize,
    is_loop: bool,
    /// The blocks with several forward edges that it dominates directly, in order.
    joins: Vec<BlockId>,
}

type Shapes = SecondaryMap<BlockId, Shape>;

impl Writer<'_> {
    pub(super) fn structured_body(&mut self) -> Result<(), TooDeep> {
        self.tree(&self.shapes(), Function::ENTRY, 0)
    }

    /// Every loop has one entry, so one pass in order finds the dominators.
    fn shapes(&self) -> Shapes {
        let mut shapes = Shapes::new();
        self.order.iter().enumerate().for_each(|(rank, &block)| shapes[block].rank = rank);
        for &block in &self.order {
            if let Shape { forward_edges: 2.., dominator: Some(dominator), .. } = shapes[block] {
                shapes[dominator].joins.push(block);
            }
            let exit = &self.function.blocks[block].exit;
            shapes[Function::ENTRY].is_loop |=
                matches!(exit, Exit::Tail(call) if call.callee == Callee::Direct(self.id));
            for next in exit.successors() {
                if shapes[next].rank <= shapes[block].rank {
                    shapes[next].is_loop = true;
                    continue;
                }
                let (mut one, mut other) = (block, shapes[next].dominator.unwrap_or(block));
                while one != other {
                    let later = if shapes[one].rank > shapes[other].rank { &mut one } else { &mut other };
                    *later = shapes[*later].dominator.unwrap_or(Function::ENTRY);
                }
                shapes[next].dominator = Some(one);
                shapes[next].forward_edges += 1;
            }
        }
        shapes
    }

    /// Writes a block and all that it dominates. Control never falls off the end of what this writes.
    fn tree(&mut self, shapes: &Shapes, first: BlockId, outer_depth: usize) -> Result<(), TooDeep> {
        // What is open, innermost last: a loop, or a labelled block with the join that follows it.
        let mut open: Vec<Option<BlockId>> = Vec::new();
        let mut next = Some(first);
        loop {
            while let Some(block) = next {
                if shapes[block].is_loop {
                    self.line(format!("loop{}:for(;;){{", block.index()));
                    open.push(None);
                }
                for &join in shapes[block].joins.iter().rev() {
                    self.line(format!("join{}:{{", join.index()));
                    open.push(Some(join));
                }
                let depth =
                    Some(outer_depth + open.len()).filter(|&depth| depth <= MAX_NESTING).ok_or(TooDeep)?;
                self.statements(block, false);
                next = self.exit(shapes, block, depth)?;
            }
            let Some(join) = open.pop() else { return Ok(()) };
            self.line("}");
            next = join;
        }
    }

    /// Gives the block that must be written next, if control goes straight on to one.
    fn exit(&mut self, shapes: &Shapes, block: BlockId, depth: usize) -> Result<Option<BlockId>, TooDeep> {
        match &self.function.blocks[block].exit {
            Exit::Jump(target, args) => {
                self.pass(*target, args);
                Ok(self.jump(shapes, block, *target))
            }
            Exit::Tail(call) if call.callee == Callee::Direct(self.id) => {
                self.pass(Function::ENTRY, &call.args);
                Ok(self.jump(shapes, block, Function::ENTRY))
            }
            Exit::Switch(switch) => {
                let (subject, cases, last) = self.cases(switch);
                let is_table = cases.len() > 1;
                self.lines.extend(is_table.then(|| format!("switch({subject}){{").into()));
                for (value, target) in cases {
                    self.line(if is_table {
                        format!("case {value}:{{")
                    } else {
                        format!("if({subject}==={value}){{")
                    });
                    self.jump(shapes, block, target)
                        .map_or(Ok(()), |target| self.tree(shapes, target, depth + 1))?;
                    self.line("}");
                }
                self.lines.extend(is_table.then(|| "}".to_owned().into()));
                Ok(self.jump(shapes, block, last))
            }
            exit => {
                self.leave(exit);
                Ok(None)
            }
        }
    }

    /// Gives the target back if this is the only way to it.
    fn jump(&mut self, shapes: &Shapes, from: BlockId, target: BlockId) -> Option<BlockId> {
        if shapes[target].rank <= shapes[from].rank {
            self.line(format!("continue loop{};", target.index()));
        } else if shapes[target].forward_edges > 1 {
            self.line(format!("break join{};", target.index()));
        } else {
            return Some(target);
        }
        None
    }
}
