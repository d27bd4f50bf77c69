//! The ids by which the parts of a module name one another.

use smallvec::SmallVec;

rpcc_frontend::ids! {
    pub FuncId "function",
    pub CodeId "code",
    pub ConstId "constant",
    pub BlockId "block",
    pub Var "v",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Const(ConstId),
}

impl Atom {
    pub fn as_var(self) -> Option<Var> {
        if let Atom::Var(var) = self { Some(var) } else { None }
    }

    pub fn as_constant(self) -> Option<ConstId> {
        if let Atom::Const(constant) = self { Some(constant) } else { None }
    }
}

pub type Atoms = SmallVec<[Atom; 2]>;

impl BlockId {
    pub(crate) const ENTRY: BlockId = BlockId(0);
}
