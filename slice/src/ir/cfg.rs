//! Operands, successors and block orders, and what a module can reach.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::{Atom, Block, BlockId, Call, Callee, CodeId, ConstId, Exit, FuncId, Function, Module, Op, Value};

/// Defines a visitor of operands twice, for shared and for mutable borrows.
macro_rules! operands {
    ($name:ident $(, $mutable:tt)?) => {
        impl Call {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                match &$($mutable)? self.callee {
                    Callee::Direct(_) => {}
                    Callee::Apply(function) | Callee::Remote(function) => visit(function),
                    Callee::Gen { loc, function } => [loc, function].into_iter().for_each(&mut visit),
                }
                (&$($mutable)? self.args).into_iter().for_each(visit);
            }
        }

        impl Op {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                match self {
                    Op::Prim { args: atoms, .. }
                    | Op::Construct { fields: atoms, .. }
                    | Op::Closure { captures: atoms, .. } => atoms.into_iter().for_each(visit),
                    Op::Field { of: atom, .. } | Op::Push(atom) | Op::SetComputed(_, atom) => visit(atom),
                    Op::Partial { function, argument } => [function, argument].into_iter().for_each(visit),
                    Op::Call(call) => call.$name(visit),
                    Op::Computed(_) | Op::Shared(_) | Op::Store(_) => {}
                }
            }
        }

        impl Exit {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                match self {
                    Exit::Return(atoms) | Exit::Jump(_, atoms) => atoms.into_iter().for_each(visit),
                    Exit::Tail(call) => call.$name(visit),
                    Exit::Switch(switch) => visit(&$($mutable)? switch.on),
                    Exit::Fail { message, .. } => visit(message),
                    Exit::Unreachable => {}
                }
            }
        }

        impl Block {
            pub fn $name(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Atom)) {
                for stmt in &$($mutable)? self.stmts {
                    stmt.op.$name(&mut visit);
                }
                self.exit.$name(visit);
            }
        }
    };
}

operands!(operands);
operands!(operands_mut, mut);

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

/// The parts of a module that its starters and the other tier can lead to.
#[derive(Default)]
pub struct Reachable {
    pub functions: EntitySet<FuncId>,
    pub codes: EntitySet<CodeId>,
    pub constants: EntitySet<ConstId>,
}

/// Something that code can name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Item {
    Function(FuncId),
    Code(CodeId),
    Constant(ConstId),
}

impl Module {
    /// Visits what `item` names directly.
    pub fn mentions(&self, item: Item, mut visit: impl FnMut(Item)) {
        match item {
            Item::Code(code) => self.codes[code].function.map(Item::Function).into_iter().for_each(visit),
            Item::Constant(constant) => {
                let value = &self.constants[constant].value;
                if let Value::Closure { code, .. } = value {
                    visit(Item::Code(*code));
                }
                value.parts().iter().copied().map(Item::Constant).for_each(visit);
            }
            Item::Function(function) => {
                for block in self.functions[function].blocks.values() {
                    block.operands(|atom| {
                        if let Atom::Const(constant) = atom {
                            visit(Item::Constant(*constant));
                        }
                    });
                    for stmt in &block.stmts {
                        if let Op::Closure { code, .. } = stmt.op {
                            visit(Item::Code(code));
                        }
                    }
                    for call in block.calls() {
                        if let Callee::Direct(callee) = call.callee {
                            visit(Item::Function(callee));
                        }
                    }
                }
            }
        }
    }

    pub fn reachable(&self) -> Reachable {
        let mut reached = Reachable::default();
        let imported = self.codes.iter().filter(|(_, code)| code.imported).map(|(id, _)| Item::Code(id));
        let mut stack: Vec<Item> =
            self.starters.iter().flatten().copied().map(Item::Constant).chain(imported).collect();
        while let Some(item) = stack.pop() {
            let is_new = match item {
                Item::Function(function) => reached.functions.insert(function),
                Item::Code(code) => reached.codes.insert(code),
                Item::Constant(constant) => reached.constants.insert(constant),
            };
            if is_new {
                self.mentions(item, |next| stack.push(next));
            }
        }
        reached
    }
}
