//! What names what in a module, and so what the module can reach.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::{Atom, Block, Callee, CodeId, ConstId, FuncId, Module, Op, Value};

/// The parts of a module that its initializers and the other tier can lead to.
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
    /// The functions, then the codes, then the constants.
    pub fn items(&self) -> impl Iterator<Item = Item> {
        (self.functions.keys().map(Item::Function))
            .chain(self.codes.keys().map(Item::Code))
            .chain(self.constants.ids().map(Item::Constant))
    }

    /// Visits what `item` names directly.
    pub fn mentions(&self, item: Item, mut visit: impl FnMut(Item)) {
        match item {
            Item::Code(code) => {
                if let Some(function) = self.codes[code].function {
                    visit(Item::Function(function));
                }
            }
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
            self.initializers.iter().flatten().copied().map(Item::Constant).chain(imported).collect();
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

    /// Drops the functions that nothing can reach. The other codes keep their ids.
    pub fn prune(&mut self) {
        let reached = self.reachable();
        let mut renamed: SecondaryMap<FuncId, Option<FuncId>> = SecondaryMap::new();
        for (id, function) in std::mem::take(&mut self.functions) {
            if reached.functions.contains(id) {
                renamed[id] = Some(self.functions.push(function));
            }
        }
        for (id, code) in self.codes.iter_mut() {
            code.function = code.function.filter(|_| reached.codes.contains(id)).and_then(|old| renamed[old]);
        }
        let blocks = self.functions.values_mut().flat_map(|function| function.blocks.values_mut());
        for call in blocks.flat_map(Block::calls_mut) {
            if let Callee::Direct(callee) = &mut call.callee {
                *callee = renamed[*callee].expect("a callee of reachable code is reachable");
            }
        }
    }
}
