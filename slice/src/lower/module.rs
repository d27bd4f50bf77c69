//! One tier's module: its bindings, and each function and code as something first needs it.

use cranelift_entity::PrimaryMap;
use rpcc_abi::Tier;
use rpcc_abi::descriptor::Descriptor;
use rpcc_frontend::Span;
use rpcc_ir::{
    Atom, Atoms, Block, Callee, CodeId, ConstId, Constants, Exit, FuncId, Function, Module, Op, Value,
};
use rpcc_mono::ir::{ExprId, ExprKind, InstanceId, InstanceKind};
use rpcc_mono::types::{Loc, Ty, Types};
use rustc_hash::FxHashMap;

use super::body::{Body, Destination};
use super::draft::{Draft, Facts, Heading, Origin, Signature, Source};
use super::factories::{heading, imports};
use crate::analysis::captures::{display_name, instance_name};
use crate::analysis::resolve::{abstraction, is_constructor};

/// A constant of the program that is no lambda.
#[derive(Clone, Copy)]
pub(super) enum Global {
    LaidOut(Atom),
    /// By a function of its dynamic locations.
    Made(FuncId),
}

pub(super) struct Lowerer<'a> {
    pub facts: Facts<'a>,
    pub types: &'a mut Types,
    pub tier: Tier,
    pub draft: Draft,
    functions: FxHashMap<Source, FuncId>,
    codes: FxHashMap<Source, CodeId>,
    signatures: FxHashMap<Signature, u32>,
    globals: FxHashMap<ExprId, Global>,
    pending: Vec<Source>,
}

pub(crate) fn lower(facts: Facts, types: &mut Types, tier: Tier) -> Draft {
    let module = Module {
        trace: None,
        tier,
        functions: PrimaryMap::new(),
        codes: PrimaryMap::new(),
        constants: Constants::default(),
        initializers: Vec::new(),
        descriptor: Descriptor::default(),
    };
    let draft = Draft {
        module,
        origins: PrimaryMap::new(),
        signatures: Vec::new(),
        described: Vec::new(),
        fingerprints: PrimaryMap::new(),
    };
    let (functions, codes, signatures, globals, pending) = Default::default();
    let mut lowerer = Lowerer { facts, types, tier, draft, functions, codes, signatures, globals, pending };
    match tier {
        Tier::Client => lowerer.client_initializer(),
        Tier::Server => lowerer.server_initializers(),
    }
    lowerer.imports();
    while let Some(source) = lowerer.pending.pop() {
        let function = lowerer.define(source);
        lowerer.draft.module.functions[lowerer.functions[&source]] = function;
    }
    lowerer.draft
}

impl Lowerer<'_> {
    fn imports(&mut self) {
        let Facts { program, flow, .. } = self.facts;
        let calls_client = flow.crossings.iter().any(|(site, _)| site.tier == Tier::Server);
        let lambdas = flow.functions.iter().filter(|&(&lambda, function)| match self.tier {
            Tier::Client => function.is_sent_to_client,
            Tier::Server => {
                function.entry.is_some()
                    || (calls_client
                        && is_constructor(program, lambda)
                        && function.sets(Tier::Client).is_some())
            }
        });
        let lambdas = lambdas.map(|(&lambda, _)| Source::Lambda(lambda));
        let mut imported: Vec<Source> = lambdas.chain(imports(self.facts, self.tier)).collect();
        imported.sort();
        for source in imported {
            let code = self.code(source);
            self.draft.module.codes[code].imported = true;
        }
    }

    /// A function of no parameters that evaluates a binding's right side.
    fn binding(&mut self, instance: Option<InstanceId>, value: ExprId) -> FuncId {
        let program = self.facts.program;
        let span = instance.map_or(program.exprs[value].span, |instance| program.instances[instance].span);
        let function =
            Function::new(instance_name(program, instance), instance, span, program.exprs[value].ty);
        let mut body = Body::new(self, function);
        body.expr(value, Destination::Return);
        let function = body.finish();
        self.draft.add_function(function, self.facts.functions[&value].fingerprint)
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
        let origin = Origin::Made(Heading::local(name, 0, Loc::Tier(self.tier), ty));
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

    /// A function with the name and the result of some code, but no body yet, and its fingerprint.
    fn declare(&mut self, source: Source) -> (Function, u64) {
        let Facts { program, flow, functions, .. } = self.facts;
        let (id, name, result) = match source {
            Source::Lambda(id) => {
                let body = if let ExprKind::Lam { body, .. } = program.exprs[id].kind { body } else { id };
                (id, display_name(program, flow.instance_of(id), &functions[&id]), program.exprs[body].ty)
            }
            Source::Factory(factory) => {
                let result = program.exprs[abstraction(program, factory.abstraction).1].ty;
                (factory.abstraction, heading(self.facts, self.types, source).name, result)
            }
            Source::Forwarder(id) => {
                let Heading { name, ty, arity, .. } = heading(self.facts, self.types, source);
                (id, name, self.types.arrows(ty).take(arity).last().map_or(ty, |(_, _, result)| result))
            }
        };
        let instance = flow.instance_of(id);
        let library = instance.is_some_and(|instance| program.instances[instance].library);
        let function = Function { library, ..Function::new(name, instance, program.exprs[id].span, result) };
        (function, functions[&id].fingerprint)
    }

    fn define(&mut self, source: Source) -> Function {
        let (declared, _) = self.declare(source);
        let mut body = Body::new(self, declared);
        match source {
            Source::Lambda(lambda) => body.lambda(lambda),
            Source::Factory(factory) => body.factory(factory),
            Source::Forwarder(abstraction) => body.forwarder(abstraction),
        }
        body.finish()
    }

    /// The function of some code, which is queued if it is new.
    pub fn function(&mut self, source: Source) -> FuncId {
        if let Some(&known) = self.functions.get(&source) {
            return known;
        }
        let (declared, fingerprint) = self.declare(source);
        let function = self.draft.add_function(declared, fingerprint);
        self.functions.insert(source, function);
        self.pending.push(source);
        function
    }

    pub fn code(&mut self, source: Source) -> CodeId {
        if let Some(&known) = self.codes.get(&source) {
            return known;
        }
        let runs_here = match source {
            Source::Lambda(lambda) => self.facts.flow.functions[&lambda].sets(self.tier).is_some(),
            Source::Factory(factory) => factory.runner == self.tier,
            Source::Forwarder(_) => self.tier == Tier::Server,
        };
        let function = runs_here.then(|| self.function(source));
        let code = self.draft.add_code(Origin::Shared(source), function, source.arity(self.facts.program));
        self.codes.insert(source, code);
        code
    }

    pub fn global(&mut self, value: ExprId) -> Global {
        if let Some(&known) = self.globals.get(&value) {
            return known;
        }
        let function = self.define(Source::Lambda(value));
        let global = match &function.blocks[Function::ENTRY] {
            Block { stmts, exit: Exit::Return(atoms), .. } if stmts.is_empty() => Global::LaidOut(atoms[0]),
            _ => Global::Made(self.draft.add_function(function, self.facts.functions[&value].fingerprint)),
        };
        self.globals.insert(value, global);
        global
    }

    pub fn signature(&mut self, signature: Signature) -> u32 {
        *self.signatures.entry(signature).or_insert_with_key(|signature| {
            self.draft.signatures.push(signature.clone());
            self.draft.signatures.len() as u32 - 1
        })
    }
}
