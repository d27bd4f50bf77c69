//! A program, its two modules, and the codes of their closures.

use cranelift_entity::PrimaryMap;
use rpcc_abi::Tier;
use rpcc_abi::descriptor::Descriptor;
use rpcc_mono::ir::VarId;
use rpcc_mono::types::Types;

use crate::{CodeId, ConstId, Constants, FuncId, Function};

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
