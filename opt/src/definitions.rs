//! What a function's variables are known to hold.

use rpcc_abi::Prim;
use rpcc_ir::{Atom, Atoms, CodeId, Constants, Function, Op, Stmt, Value, Var};
use rustc_hash::FxHashMap;

/// The operations that made a function's objects and orderings.
#[derive(Default)]
pub(crate) struct Definitions(FxHashMap<Var, Op>);

impl Definitions {
    pub fn of(function: &Function) -> Definitions {
        let mut definitions = Definitions::default();
        function.blocks.values().flat_map(|block| &block.stmts).for_each(|stmt| definitions.note(stmt));
        definitions
    }

    pub fn note(&mut self, stmt: &Stmt) {
        if let Op::Construct { .. }
        | Op::Closure { .. }
        | Op::Partial { .. }
        | Op::Prim { prim: Prim::Compare | Prim::RefNew, signature: None, .. } = stmt.op
        {
            self.0.insert(stmt.results[0], stmt.op.clone());
        }
    }

    pub fn get(&self, atom: Atom) -> Option<&Op> {
        self.0.get(&atom.as_var()?)
    }

    /// What a `Switch` on the atom would see.
    pub fn case(&self, atom: Atom, constants: &Constants) -> Option<u64> {
        match self.get(atom) {
            Some(Op::Construct { tag, .. }) => Some((*tag).into()),
            _ => constants.value(atom)?.case(),
        }
    }

    pub fn field(&self, atom: Atom, index: usize, constants: &Constants) -> Option<Atom> {
        match (self.get(atom), constants.value(atom)) {
            (Some(Op::Construct { fields, .. }), _) => fields.get(index).copied(),
            (_, Some(Value::Object { fields, .. })) => fields.get(index).copied().map(Atom::Const),
            _ => None,
        }
    }

    /// A closure's code and captures, and the arguments that it has been partially applied to.
    pub fn closure(&self, atom: Atom, constants: &Constants) -> Option<(CodeId, Atoms, Atoms)> {
        let (mut base, mut held) = (atom, Atoms::new());
        while let Some(&Op::Partial { function, argument }) = self.get(base) {
            held.push(argument);
            base = function;
        }
        held.reverse();
        match (self.get(base), constants.value(base)) {
            (Some(Op::Closure { code, captures }), _) => Some((*code, captures.clone(), held)),
            (_, Some(Value::Closure { code, captures })) => {
                Some((*code, captures.iter().copied().map(Atom::Const).collect(), held))
            }
            _ => None,
        }
    }
}
