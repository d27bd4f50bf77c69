//! Rewrites that slicing, the optimiser and the back ends all need.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rpcc_abi::Tier;

use crate::{Atom, Block, BlockId, Call, Callee, Exit, Function, Op, Stmt, Switch, Var};

/// Where a variable gets its value.
#[derive(Clone, Copy, Default)]
enum Source {
    #[default]
    Caller,
    Stmt(BlockId, usize),
    Param(BlockId, usize),
}

impl Function {
    /// Drops unreachable blocks and puts the rest in `block_order`; drops unused statements and block
    /// parameters.
    pub fn remove_dead_code(&mut self) {
        let order = self.block_order();
        let mut renamed = SecondaryMap::with_default(Self::ENTRY);
        let mut blocks = PrimaryMap::with_capacity(order.len());
        for block in order {
            renamed[block] = blocks.push(std::mem::take(&mut self.blocks[block]));
        }
        self.blocks = blocks;
        for target in self.blocks.values_mut().flat_map(|block| block.exit.successors_mut()) {
            *target = renamed[*target];
        }

        let used = self.used_variables();
        for id in self.blocks.keys() {
            self.blocks[id].stmts.retain(|stmt| !stmt.op.is_removable() || used.contains(stmt.results[0]));
            if let Exit::Jump(target, args) = &self.blocks[id].exit
                && self.blocks[*target].params.iter().any(|&param| !used.contains(param))
            {
                let kept =
                    args.iter().zip(&self.blocks[*target].params).filter(|(_, param)| used.contains(**param));
                self.blocks[id].exit = Exit::Jump(*target, kept.map(|(&arg, _)| arg).collect());
            }
        }
        self.blocks.values_mut().skip(1).for_each(|block| block.params.retain(|&param| used.contains(param)));
    }

    /// The variables that some effect or exit depends on.
    pub fn used_variables(&self) -> EntitySet<Var> {
        let mut sources = SecondaryMap::with_capacity(self.vars.len());
        let mut jumps: SecondaryMap<BlockId, Vec<&[Atom]>> = SecondaryMap::new();
        let mut wanted = Vec::new();
        for (id, block) in self.blocks.iter() {
            for (index, &param) in block.params.iter().enumerate() {
                sources[param] = Source::Param(id, index);
            }
            for (index, stmt) in block.stmts.iter().enumerate() {
                if stmt.op.is_removable() {
                    sources[stmt.results[0]] = Source::Stmt(id, index);
                } else {
                    stmt.op.operands(|&atom| wanted.push(atom));
                }
            }
            match &block.exit {
                Exit::Jump(target, args) => jumps[*target].push(args),
                exit => exit.operands(|&atom| wanted.push(atom)),
            }
        }
        let mut used = EntitySet::with_capacity(self.vars.len());
        while let Some(atom) = wanted.pop() {
            if let Atom::Var(var) = atom
                && used.insert(var)
            {
                match sources[var] {
                    Source::Caller => {}
                    Source::Stmt(block, index) => {
                        self.blocks[block].stmts[index].op.operands(|&atom| wanted.push(atom))
                    }
                    Source::Param(block, index) => wanted.extend(jumps[block].iter().map(|args| args[index])),
                }
            }
        }
        used
    }

    /// Cuts each block at the statements that `wanted` accepts. Such a statement is taken out, the rest of
    /// the block moves to a new one whose parameters are its results, and `exit` ends the first part.
    pub fn cut_at(
        &mut self,
        mut wanted: impl FnMut(&Function, &Op) -> bool,
        mut exit: impl FnMut(&mut Function, Op, BlockId) -> Exit,
    ) {
        for block in self.blocks.keys() {
            for index in (0..self.blocks[block].stmts.len()).rev() {
                if wanted(self, &self.blocks[block].stmts[index].op) {
                    let stmts = self.blocks[block].stmts.split_off(index + 1);
                    let Stmt { results, op } = self.blocks[block].stmts.remove(index);
                    let old_exit = std::mem::take(&mut self.blocks[block].exit);
                    let rest = self.blocks.push(Block { params: results.to_vec(), stmts, exit: old_exit });
                    self.blocks[block].exit = exit(self, op, rest);
                }
            }
        }
    }

    /// Lets `rewrite` change each call, and add statements to be run just before it.
    pub fn rewrite_calls(&mut self, mut rewrite: impl FnMut(&mut Function, &mut Call, &mut Vec<Stmt>)) {
        for id in self.blocks.keys() {
            let (old, mut stmts) = (std::mem::take(&mut self.blocks[id].stmts), Vec::new());
            for mut stmt in old {
                if let Op::Call(call) = &mut stmt.op {
                    rewrite(self, call, &mut stmts);
                }
                stmts.push(stmt);
            }
            let mut exit = std::mem::take(&mut self.blocks[id].exit);
            if let Exit::Tail(call) = &mut exit {
                rewrite(self, call, &mut stmts);
            }
            (self.blocks[id].stmts, self.blocks[id].exit) = (stmts, exit);
        }
    }

    /// Turns each `gen` that `wanted` accepts into a test of its location, and a local or a remote call.
    pub fn expand_gens(&mut self, here: Tier, mut wanted: impl FnMut(&Function, &Call) -> bool) {
        let mut wanted =
            |this: &Function, call: &Call| matches!(call.callee, Callee::Gen { .. }) && wanted(this, call);
        self.cut_at(
            |this, op| matches!(op, Op::Call(call) if wanted(this, call)),
            |this, op, rest| match op {
                Op::Call(call) => this.gen_branches(here, &call, Some(rest)),
                _ => unreachable!("only calls are cut"),
            },
        );
        for block in self.blocks.keys() {
            if let Exit::Tail(call) = &self.blocks[block].exit
                && wanted(self, call)
            {
                self.blocks[block].exit = self.gen_branches(here, &call.clone(), None);
            }
        }
    }

    fn gen_branches(&mut self, here: Tier, call: &Call, rest: Option<BlockId>) -> Exit {
        let Callee::Gen { loc, function } = call.callee else { unreachable!("only a `gen` is expanded") };
        let branches = Tier::BOTH.map(|tier| {
            let callee = if tier == here { Callee::Apply(function) } else { Callee::Remote(function) };
            let call = Call { callee, ..call.clone() };
            let block = match rest {
                None => Block { exit: Exit::Tail(call), ..Block::default() },
                Some(rest) => {
                    let result = self.vars.push(self.vars[self.blocks[rest].params[0]]);
                    let exit = Exit::Jump(rest, [Atom::Var(result)].into_iter().collect());
                    Block { params: Vec::new(), stmts: vec![Stmt::new(result, Op::Call(call))], exit }
                }
            };
            self.blocks.push(block)
        });
        Exit::Switch(Switch::binary(loc, branches))
    }
}
