//! A function: its blocks, their statements, and the exits that end them.

use cranelift_entity::PrimaryMap;
use rpcc_abi::{Effect, Prim};
use rpcc_mono::ir::{InstanceId, VarId};
use rpcc_mono::types::{LocVar, Ty};
use smallvec::SmallVec;

use crate::{Atom, Atoms, BlockId, CodeId, Constants, DataId, FuncId, Span, Var};

#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// The instance that it was written in.
    pub owner: Option<InstanceId>,
    pub span: Span,
    /// Whether it belongs to the standard library, whose failures are reported at the user's call.
    pub library: bool,
    /// The dynamic locations that its first parameters stand for. Only slicing relies on this.
    pub loc_params: Vec<LocVar>,
    /// One type, unless the optimiser has unboxed a tuple.
    pub results: SmallVec<[Ty; 1]>,
    /// Whether it may reach a `call`. If so it is in continuation-passing style: it is only ever called
    /// in tail position, and what remains to be done after it is in the continuation.
    pub suspends: bool,
    pub vars: PrimaryMap<Var, VarInfo>,
    /// The first is the entry: nothing jumps to it, and its parameters are the function's.
    pub blocks: PrimaryMap<BlockId, Block>,
}

#[derive(Clone, Copy)]
pub struct VarInfo {
    pub ty: Ty,
    /// The source variable that it holds, for printing.
    pub name: Option<VarId>,
}

#[derive(Clone, Default)]
pub struct Block {
    pub params: Vec<Var>,
    pub stmts: Vec<Stmt>,
    pub exit: Exit,
}

#[derive(Clone)]
pub struct Stmt {
    /// One, except for a direct call of a function with several results.
    pub results: SmallVec<[Var; 1]>,
    pub op: Op,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    /// With a `signature`, the runtime does it, and `args` ends with that signature's locations. A
    /// comparison without one compares words or strings.
    Prim {
        prim: Prim,
        args: Atoms,
        signature: Option<u32>,
        span: Span,
    },
    /// A tuple, a product or a constructor, with at least one field.
    Construct {
        tag: u32,
        fields: Atoms,
    },
    /// The field `index` in source order, which lies at `slot` in memory.
    Field {
        of: Atom,
        index: u32,
        slot: u32,
    },
    /// One of two values, by a `Bool`, with the one for `False` first. Only the optimiser makes it.
    Select {
        condition: Atom,
        values: [Atom; 2],
    },
    /// Writes the hole in an object that this function has made and not yet shown to any other. Only the
    /// optimiser makes it.
    Fill {
        object: Atom,
        index: u32,
        slot: u32,
        value: Atom,
    },
    /// A primitive on an array's element, whose index the optimiser has shown to be inside the array. Or a
    /// read or write of a server's reference that it has shown never to leave its step.
    Unchecked {
        prim: Prim,
        args: Atoms,
    },
    /// The captures start with the code's location parameters.
    Closure {
        code: CodeId,
        captures: Atoms,
    },
    /// A function with one more argument, not yet run: it needs more, or they are to cross together.
    Partial {
        function: Atom,
        argument: Atom,
    },
    Call(Call),
    /// Extends the server's continuation with a closure of one parameter.
    Push(Atom),
    Computed(u32),
    SetComputed(u32, Atom),
    /// A `server` binding.
    Server(u32),
    /// The reference or table of a `store` binding.
    Store(u32),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub callee: Callee,
    pub args: Atoms,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A function of this module, with exactly its parameters.
    Direct(FuncId),
    /// `V(W)`: a closure of this tier, of any arity, whose arrows for these arguments are all here.
    Apply(Atom),
    /// `req(V, W)` on the client and `call(V, W)` on the server: one message for all the arguments.
    Remote(Atom),
    /// `gen(loc, V, W)`: one of the two above, as `loc` says.
    Gen { loc: Atom, function: Atom },
}

#[derive(Clone, Default)]
pub enum Exit {
    Return(Atoms),
    Tail(Call),
    Jump(BlockId, Atoms),
    Switch(Switch),
    Fail {
        message: Atom,
        span: Span,
    },
    #[default]
    Unreachable,
}

/// A choice by a scalar's value or a constructor's tag. Its targets have no parameters.
#[derive(Clone)]
pub struct Switch {
    pub on: Atom,
    /// The data type, if it is boxed.
    pub data: Option<DataId>,
    pub cases: Vec<(u64, BlockId)>,
    /// Absent if the cases cover all that can come.
    pub default: Option<BlockId>,
}

impl Switch {
    /// On a `Bool`, or on a location with the client first.
    pub fn binary(on: Atom, [zero, one]: [BlockId; 2]) -> Switch {
        Switch { on, data: None, cases: vec![(0, zero), (1, one)], default: None }
    }

    pub fn target(&self, value: u64) -> Option<BlockId> {
        self.cases.iter().find(|(case, _)| *case == value).map(|&(_, target)| target).or(self.default)
    }
}

impl Stmt {
    pub fn new(result: Var, op: Op) -> Stmt {
        Stmt { results: [result].into(), op }
    }
}

impl Exit {
    pub fn span(&self) -> Option<Span> {
        if let Exit::Fail { span, .. } | Exit::Tail(Call { span, .. }) = self { Some(*span) } else { None }
    }
}

impl Op {
    pub fn span(&self) -> Option<Span> {
        if let Op::Prim { span, .. } | Op::Call(Call { span, .. }) = self { Some(*span) } else { None }
    }

    /// Whether it can be left out when nothing uses its result.
    pub fn is_removable(&self) -> bool {
        match self {
            Op::Prim { prim, signature, .. } => {
                matches!(prim.effect(), Effect::Pure | Effect::Reads)
                    || (prim.compares() && signature.is_none())
            }
            Op::Unchecked { prim, .. } => !matches!(prim, Prim::MutableSet | Prim::RefSet),
            Op::Call(_) | Op::Push(_) | Op::SetComputed(..) | Op::Fill { .. } => false,
            _ => true,
        }
    }
}

impl Function {
    pub const ENTRY: BlockId = BlockId::ENTRY;

    /// A function with an empty entry block.
    pub fn new(name: String, owner: Option<InstanceId>, span: Span, result: Ty) -> Function {
        Function {
            name,
            owner,
            span,
            library: false,
            loc_params: Vec::new(),
            results: [result].into(),
            suspends: false,
            vars: PrimaryMap::new(),
            blocks: [Block::default()].into_iter().collect(),
        }
    }

    /// A function like this one, with no variables and an empty entry block.
    pub fn blank(&self) -> Function {
        Function {
            library: self.library,
            loc_params: self.loc_params.clone(),
            results: self.results.clone(),
            suspends: self.suspends,
            ..Function::new(self.name.clone(), self.owner, self.span, self.results[0])
        }
    }

    pub fn params(&self) -> &[Var] {
        &self.blocks[Self::ENTRY].params
    }

    pub fn temporary(&mut self, ty: Ty) -> Var {
        self.vars.push(VarInfo { ty, name: None })
    }

    pub fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block::default())
    }

    pub fn type_of(&self, atom: Atom, constants: &Constants) -> Ty {
        match atom {
            Atom::Var(var) => self.vars[var].ty,
            Atom::Const(constant) => constants[constant].ty,
        }
    }

    /// Statements and exits.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.stmts.len() + 1).sum()
    }

    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.values().flat_map(|block| &block.stmts).map(|stmt| &stmt.op)
    }

    /// All calls, tail calls included.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.blocks.values().flat_map(Block::calls)
    }
}

impl Block {
    /// Its parameters, and its statements' results.
    pub fn definitions(&self) -> impl Iterator<Item = Var> {
        self.params.iter().chain(self.stmts.iter().flat_map(|stmt| &stmt.results)).copied()
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let inner = self
            .stmts
            .iter()
            .filter_map(|stmt| if let Op::Call(call) = &stmt.op { Some(call) } else { None });
        inner.chain(if let Exit::Tail(call) = &self.exit { Some(call) } else { None })
    }

    pub fn calls_mut(&mut self) -> impl Iterator<Item = &mut Call> {
        let inner = self.stmts.iter_mut();
        let inner =
            inner.filter_map(|stmt| if let Op::Call(call) = &mut stmt.op { Some(call) } else { None });
        inner.chain(if let Exit::Tail(call) = &mut self.exit { Some(call) } else { None })
    }
}
