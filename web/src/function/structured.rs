//! A body as nested loops and labelled blocks, by a walk of the dominator tree. A block that several edges lead
//! forward to stands after a labelled block, which they leave by `break`; any other stands where it is jumped to.
//!
//! A block at which a body must be able to start is a **case** of one `switch` in a loop instead, and so is any that
//! code under another case jumps to. With every block a case, a body nests no deeper however the function does.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rpcc_ir::{BlockId, Callee, Exit, Function};

use super::Writer;

/// Engines parse by recursion, and refuse a script that nests too deeply.
const MAX_NESTING: usize = 100;

struct TooDeep;

#[derive(Clone, Default)]
struct Shape {
    /// Its place in the order.
    rank: usize,
    dominator: Option<BlockId>,
    forward_edges: usize,
    is_loop: bool,
    is_case: bool,
    /// The blocks with several forward edges that it dominates directly, in order.
    joins: Vec<BlockId>,
}

type Shapes = SecondaryMap<BlockId, Shape>;

impl Writer<'_> {
    pub(super) fn direct_body(&mut self) {
        let start = self.lines.len();
        if self.tree(&self.shapes(), Function::ENTRY, 0).is_err() {
            self.lines.truncate(start);
            self.line(format!("let point={};", Function::ENTRY.index()));
            self.flat_body(&[Function::ENTRY]);
        }
    }

    /// Starts at the block or the point whose number is in the variable `point`, which is in one of `starts`.
    pub(super) fn resuming_body(&mut self, starts: Vec<BlockId>) {
        let (start, mut shapes) = (self.lines.len(), self.shapes());
        self.is_resuming = true;
        self.mark_cases(&mut shapes, &starts);
        if self.switch(&shapes, &starts).is_err() {
            self.lines.truncate(start);
            self.flat_body(&starts);
        }
    }

    fn flat_body(&mut self, starts: &[BlockId]) {
        let mut shapes = self.shapes();
        self.mark_cases(&mut shapes, &self.order);
        assert!(self.switch(&shapes, starts).is_ok(), "cases do not nest");
    }

    /// Writes the cases that can be reached from `starts`.
    fn switch(&mut self, shapes: &Shapes, starts: &[BlockId]) -> Result<(), TooDeep> {
        let (mut pending, mut needed) = (starts.to_vec(), EntitySet::new());
        while let Some(block) = pending.pop() {
            if needed.insert(block) {
                pending.extend(self.function.blocks[block].exit.successors());
                pending.extend(self.loops_to_entry(shapes, block).then_some(Function::ENTRY));
            }
        }
        self.line("cases:for(;;)switch(point){");
        for block in
            self.order.clone().into_iter().filter(|&block| shapes[block].is_case && needed.contains(block))
        {
            self.line(format!("case {}:", block.index()));
            self.tree(shapes, block, 0)?;
        }
        self.line("}");
        Ok(())
    }

    fn mark_cases(&self, shapes: &mut Shapes, starts: &[BlockId]) {
        starts.iter().for_each(|&block| shapes[block].is_case = true);
        let predecessors = self.function.predecessors(&self.order);
        // The nearest case that dominates each block. It settles once for each level of loops.
        let mut regions = SecondaryMap::with_default(Function::ENTRY);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &block in &self.order {
                let around = regions[shapes[block].dominator.unwrap_or(Function::ENTRY)];
                let is_forward = |from: BlockId| shapes[from].rank < shapes[block].rank;
                let is_entered =
                    predecessors[block].iter().any(|&from| is_forward(from) && regions[from] != around);
                shapes[block].is_case |= is_entered;
                regions[block] = if shapes[block].is_case { block } else { around };
            }
            for &block in &self.order {
                let is_entered = predecessors[block].iter().any(|&from| regions[from] != regions[block]);
                has_changed |= is_entered && !std::mem::replace(&mut shapes[block].is_case, true);
            }
        }
    }

    /// Whether the block ends in a call of the function itself that is written as a jump.
    fn loops_to_entry(&self, shapes: &Shapes, block: BlockId) -> bool {
        matches!(&self.function.blocks[block].exit, Exit::Tail(call) if call.callee == Callee::Direct(self.id))
            && (!self.is_resuming || shapes[Function::ENTRY].is_case)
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
                if shapes[block].is_loop && !shapes[block].is_case {
                    self.line(format!("loop{}:for(;;){{", block.index()));
                    open.push(None);
                }
                // These come before the labels, since a point's `case` cannot stand in a block.
                self.statements(block);
                for &join in shapes[block].joins.iter().rev().filter(|&&join| !shapes[join].is_case) {
                    self.line(format!("join{}:{{", join.index()));
                    open.push(Some(join));
                }
                let depth =
                    Some(outer_depth + open.len()).filter(|&depth| depth <= MAX_NESTING).ok_or(TooDeep)?;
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
            Exit::Tail(call) if self.loops_to_entry(shapes, block) => {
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
        if shapes[target].is_case {
            self.line(format!("point={};continue cases;", target.index()));
        } else if shapes[target].rank <= shapes[from].rank {
            self.line(format!("continue loop{};", target.index()));
        } else if shapes[target].forward_edges > 1 {
            self.line(format!("break join{};", target.index()));
        } else {
            return Some(target);
        }
        None
    }
}
