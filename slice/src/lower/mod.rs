//! Closure conversion of what one tier runs. Each application becomes local, remote or `gen` by its type.

mod apply;
mod body;
mod expr;
mod lists;
mod patterns;

use cranelift_entity::PrimaryMap;
use rpcc_abi::Tier;
use rpcc_abi::descriptor::Descriptor;
use rpcc_frontend::Span;
use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, InstanceKind, Program};
use rpcc_mono::types::{Loc, LocVar, Ty, Types};
use rustc_hash::FxHashMap;

use self::body::{Body, Destination};
use crate::analysis::flow::Flow;
use crate::analysis::units::{Units, display_name};
use rpcc_ir::{
    Atom, Atoms, Block, Callee, Code, CodeId, ConstId, Constants, Exit, FuncId, Function, Module, Op, Value,
};

/// What the analyses found, which both tiers read.
#[derive(Clone, Copy)]
pub(crate) struct Facts<'a> {
    pub program: &'a Program,
    pub flow: &'a Flow,
    pub units: &'a Units,
    /// For each binding that is not a constant, its index among the computed or the global ones.
    pub slots: &'a FxHashMap<InstanceId, u32>,
    pub position: &'a dyn Fn(Span) -> String,
}

/// Where a closure's code came from, to be described later.
pub(crate) enum Origin {
    Lambda(ExprId),
    /// Made by slicing: a continuation or an initializer. Only this tier knows it.
    Made {
        name: String,
        fingerprint: u64,
        locs: Vec<LocVar>,
        captures: Vec<Ty>,
        ty: Ty,
    },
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

/// A constant of the program that is no lambda.
#[derive(Clone, Copy)]
enum Global {
    LaidOut(Atom),
    /// By a function of its dynamic locations.
    Made(FuncId),
}

struct Lowerer<'a> {
    facts: Facts<'a>,
    types: &'a mut Types,
    tier: Tier,
    draft: Draft,
    functions: FxHashMap<ExprId, FuncId>,
    codes: FxHashMap<ExprId, CodeId>,
    signatures: FxHashMap<Signature, u32>,
    globals: FxHashMap<ExprId, Global>,
    pending: Vec<ExprId>,
}

pub(crate) fn lower(facts: Facts, types: &mut Types, tier: Tier) -> Draft {
    let module = Module {
        tier,
        functions: PrimaryMap::new(),
        codes: PrimaryMap::new(),
        constants: Constants::default(),
        initializers: Vec::new(),
        descriptor: Descriptor::default(),
    };
    let draft =
        Draft { module, origins: PrimaryMap::new(), signatures: Vec::new(), fingerprints: PrimaryMap::new() };
    let (functions, codes, signatures, globals, pending) = Default::default();
    let mut lowerer = Lowerer { facts, types, tier, draft, functions, codes, signatures, globals, pending };
    match tier {
        Tier::Client => lowerer.client_initializer(),
        Tier::Server => lowerer.server_initializers(),
    }
    lowerer.imports();
    while let Some(lambda) = lowerer.pending.pop() {
        let function = lowerer.unit(lambda);
        lowerer.draft.module.functions[lowerer.functions[&lambda]] = function;
    }
    lowerer.draft
}

impl Lowerer<'_> {
    fn imports(&mut self) {
        let imported = self.facts.flow.units.iter().filter(|(_, unit)| match self.tier {
            Tier::Client => unit.is_callback,
            Tier::Server => unit.entry.is_some(),
        });
        let mut imported: Vec<ExprId> = imported.map(|(&lambda, _)| lambda).collect();
        imported.sort();
        for lambda in imported {
            let code = self.code(lambda);
            self.draft.module.codes[code].imported = true;
        }
    }

    /// A function of no parameters that evaluates a binding's right side.
    fn binding(&mut self, instance: Option<InstanceId>, value: ExprId) -> FuncId {
        let program = self.facts.program;
        let span = instance.map_or(program.exprs[value].span, |instance| program.instances[instance].span);
        let function =
            Function::new(display_name(program, instance, ""), instance, span, program.exprs[value].ty);
        let mut body = Body::new(self, function);
        body.expr(value, Destination::Return);
        let function = body.finish();
        self.draft.add_function(function, self.facts.units[&value].fingerprint)
    }

    /// A constant closure from `Unit` whose body `build` writes.
    fn initializer(
        &mut self,
        name: String,
        span: Span,
        result: Ty,
        build: impl FnOnce(&mut Body),
    ) -> ConstId {
        let mut body = Body::new(self, Function::new(name.clone(), None, span, result));
        body.parameter(Types::UNIT, None);
        build(&mut body);
        let function = body.finish();
        let function = self.draft.add_function(function, 0);
        let ty = self.types.fun(Types::UNIT, Loc::Tier(self.tier), result);
        let origin = Origin::Made { name, fingerprint: 0, locs: Vec::new(), captures: Vec::new(), ty };
        let code = self.draft.add_code(origin, Some(function), 1);
        self.draft.module.constants.intern(ty, Value::Closure { code, captures: [].into() })
    }

    fn client_initializer(&mut self) {
        let Facts { program, slots, .. } = self.facts;
        let span = program.exprs[program.finish].span;
        let initializer = self.initializer("(start)".into(), span, Types::UNIT, |body| {
            for &id in &program.order {
                let instance = &program.instances[id];
                if let (InstanceKind::Computed, Some(value)) = (instance.kind, instance.body) {
                    let callee = Callee::Direct(body.lowerer.binding(Some(id), value));
                    let value = body.call_value(callee, Atoms::new(), instance.ty, instance.span);
                    body.emit(Op::SetComputed(slots[&id], value), Types::UNIT);
                }
            }
            let finish = Callee::Direct(body.lowerer.binding(None, program.finish));
            body.call(finish, Atoms::new(), Types::UNIT, span, Destination::Return);
        });
        self.draft.module.initializers.push(Some(initializer));
    }

    fn server_initializers(&mut self) {
        let program = self.facts.program;
        for &id in program.order.iter().filter(|&&id| program.instances[id].kind != InstanceKind::Computed) {
            let instance = &program.instances[id];
            let initializer = instance.body.map(|value| {
                let callee = Callee::Direct(self.binding(Some(id), value));
                self.initializer(format!("(start {})", instance.name), instance.span, instance.ty, |body| {
                    body.call(callee, Atoms::new(), instance.ty, instance.span, Destination::Return)
                })
            });
            self.draft.module.initializers.push(initializer);
        }
    }

    /// A function with a unit's name and result, but no body yet.
    fn heading(&self, unit: ExprId) -> Function {
        let Facts { program, flow, units, .. } = self.facts;
        let (instance, expr) = (flow.units[&unit].instance, &program.exprs[unit]);
        let result =
            if let ExprKind::Lam { body, .. } = expr.kind { program.exprs[body].ty } else { expr.ty };
        let name = display_name(program, instance, &units[&unit].path);
        let library = instance.is_some_and(|instance| program.instances[instance].library);
        Function { library, ..Function::new(name, instance, expr.span, result) }
    }

    fn unit(&mut self, unit: ExprId) -> Function {
        let heading = self.heading(unit);
        let mut body = Body::new(self, heading);
        body.unit(unit);
        body.finish()
    }

    /// The function of a lambda, which is queued if it is new.
    fn function(&mut self, lambda: ExprId) -> FuncId {
        if let Some(&known) = self.functions.get(&lambda) {
            return known;
        }
        let function = self.draft.add_function(self.heading(lambda), self.facts.units[&lambda].fingerprint);
        self.functions.insert(lambda, function);
        self.pending.push(lambda);
        function
    }

    fn code(&mut self, lambda: ExprId) -> CodeId {
        if let Some(&known) = self.codes.get(&lambda) {
            return known;
        }
        let runs_here = self.facts.flow.units[&lambda].sets(self.tier).is_some();
        let function = runs_here.then(|| self.function(lambda));
        let code = self.draft.add_code(Origin::Lambda(lambda), function, arity(self.facts.program, lambda));
        self.codes.insert(lambda, code);
        code
    }

    fn global(&mut self, unit: ExprId) -> Global {
        if let Some(&known) = self.globals.get(&unit) {
            return known;
        }
        let function = self.unit(unit);
        let global = match &function.blocks[Function::ENTRY] {
            Block { stmts, exit: Exit::Return(atoms), .. } if stmts.is_empty() => Global::LaidOut(atoms[0]),
            _ => Global::Made(self.draft.add_function(function, self.facts.units[&unit].fingerprint)),
        };
        self.globals.insert(unit, global);
        global
    }

    fn signature(&mut self, signature: Signature) -> u32 {
        *self.signatures.entry(signature).or_insert_with_key(|signature| {
            self.draft.signatures.push(signature.clone());
            self.draft.signatures.len() as u32 - 1
        })
    }
}

/// The number of a lambda's parameters, and 0 for any other expression.
pub(crate) fn arity(program: &Program, lambda: ExprId) -> usize {
    if let ExprKind::Lam { params, .. } = &program.exprs[lambda].kind { params.len() } else { 0 }
}
