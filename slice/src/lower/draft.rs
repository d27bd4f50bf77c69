//! A module in the making, and what its description will need to know.

use cranelift_entity::PrimaryMap;
use rpcc_abi::TierSet;
use rpcc_frontend::Span;
use rpcc_ir::{Code, CodeId, FuncId, Function, Module};
use rpcc_mono::ir::{ExprId, InstanceId, Program};
use rpcc_mono::types::{Loc, LocVar, Ty};
use rustc_hash::FxHashMap;

use crate::analysis::captures::Functions;
use crate::analysis::flow::{Factory, Flow};
use crate::analysis::resolve::{abstraction, arity, as_lambda};

/// What the analyses found, which both tiers read.
#[derive(Clone, Copy)]
pub(crate) struct Facts<'a> {
    pub program: &'a Program,
    pub flow: &'a Flow,
    pub functions: &'a Functions,
    /// For each binding that is not a constant, its index among the computed or the global ones.
    pub slots: &'a FxHashMap<InstanceId, u32>,
    pub position: &'a dyn Fn(Span) -> String,
}

/// Code that is the same to both tiers, so that its closures can cross.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Source {
    /// Or the body of a constant, of which no closure is made.
    Lambda(ExprId),
    Factory(Factory),
    /// What a client has for a server's instance of this abstraction: the arguments, and the sealed factory.
    Forwarder(ExprId),
}

impl Source {
    pub fn arity(self, program: &Program) -> usize {
        match self {
            Source::Lambda(lambda) => arity(program, lambda),
            Source::Factory(_) => 1,
            Source::Forwarder(id) => {
                as_lambda(program, abstraction(program, id).1).map_or(0, |(lambda, _)| arity(program, lambda))
            }
        }
    }
}

/// Where a closure's code came from, to be described later.
pub(crate) enum Origin {
    Shared(Source),
    /// A continuation or an initializer. Only this tier knows it.
    Made(Heading),
}

/// What a closure of some code that slicing has made holds, and may be used for.
#[derive(Clone)]
pub(crate) struct Heading {
    pub name: String,
    pub fingerprint: u64,
    pub loc: Loc,
    pub locs: Vec<LocVar>,
    pub captures: Vec<Ty>,
    pub ty: Ty,
    pub arity: usize,
    /// Present if the client may build it for the server: the tiers allowed for each location.
    pub entry: Option<Vec<TierSet>>,
    /// As in the descriptor's codes.
    pub host: bool,
    pub library: bool,
}

impl Heading {
    /// Of a function of one parameter that never leaves its tier unsealed.
    pub fn local(name: String, fingerprint: u64, loc: Loc, ty: Ty) -> Heading {
        let (locs, captures) = (Vec::new(), Vec::new());
        Heading {
            name,
            fingerprint,
            loc,
            locs,
            captures,
            ty,
            arity: 1,
            entry: None,
            host: false,
            library: false,
        }
    }
}

/// The types at which a primitive is used.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub locs: Vec<LocVar>,
    pub params: Vec<Ty>,
    pub result: Ty,
}

/// A module that has yet to be described.
pub(crate) struct Draft {
    pub module: Module,
    pub origins: PrimaryMap<CodeId, Origin>,
    pub signatures: Vec<Signature>,
    /// The types that its code makes descriptions of.
    pub described: Vec<Ty>,
    /// Tells each function's text from what stood in its place in another build.
    pub fingerprints: PrimaryMap<FuncId, u64>,
}

impl Draft {
    pub fn add_function(&mut self, function: Function, fingerprint: u64) -> FuncId {
        self.fingerprints.push(fingerprint);
        self.module.functions.push(function)
    }

    pub fn add_code(&mut self, origin: Origin, function: Option<FuncId>, arity: usize) -> CodeId {
        self.origins.push(origin);
        self.module.codes.push(Code { function, arity, imported: false })
    }
}
