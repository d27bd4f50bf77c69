//! A program, its two modules, and the codes of their closures.

use std::collections::BTreeSet;

use cranelift_entity::PrimaryMap;
use rpcc_abi::descriptor::Descriptor;
use rpcc_abi::{Prim, Tier};
use rpcc_mono::ir::VarId;
use rpcc_mono::types::Types;

use crate::{CodeId, ConstId, Constants, FuncId, Function, Op, Trace};

/// Both tiers of a program.
#[derive(Clone)]
pub struct Program {
    pub types: Types,
    /// The source's variables, which lend their names to those of λcs.
    pub names: PrimaryMap<VarId, String>,
    pub client: Module,
    pub server: Module,
}

impl Program {
    pub fn module(&self, tier: Tier) -> &Module {
        match tier {
            Tier::Client => &self.client,
            Tier::Server => &self.server,
        }
    }
}

/// All that one tier runs.
#[derive(Clone)]
pub struct Module {
    pub tier: Tier,
    pub functions: PrimaryMap<FuncId, Function>,
    /// In the order of the descriptor's codes.
    pub codes: PrimaryMap<CodeId, Code>,
    pub constants: Constants,
    /// As in `Image::initializers`: constant closures.
    pub initializers: Vec<Option<ConstId>>,
    /// Complete but for the positions, which depend on the code that is left in the end.
    pub descriptor: Descriptor,
    /// Present if a failure is to show its calls.
    pub trace: Option<Trace>,
}

impl Module {
    /// The numbers of the `foreign` items that it can call.
    pub fn foreign_items(&self) -> BTreeSet<u32> {
        let reached = self.reachable().functions;
        let item = |op: &Op| match op {
            Op::Prim { prim: Prim::Foreign, args, .. } => Some(self.constants.word(args[1])? as u32),
            _ => None,
        };
        reached.iter().flat_map(|function| self.functions[function].ops()).filter_map(item).collect()
    }
}

/// The code of a closure.
#[derive(Clone)]
pub struct Code {
    /// Absent if it never runs on this tier. Its parameters are the closure's captures, then `arity` more.
    pub function: Option<FuncId>,
    pub arity: usize,
    /// Whether the other tier may build it for this one, so that it is needed even if nothing here does.
    pub imported: bool,
}
