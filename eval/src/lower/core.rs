//! From the typed core to terms. Nothing is erased: every instantiation happens when the program runs.

use std::hash::Hash;

use cranelift_entity::{EntityRef, PrimaryMap};
use rpcc_frontend::Span;
use rpcc_frontend::core::{
    self, Binder, Definition, Expr, ExprKind, Literal, Loc, LocalId, PatternKind, Stmt, Type, TypeKind,
};
use rustc_hash::FxHashMap;

use super::{Argument, Builder};
use crate::term::{
    Arm, Atom, Author, Binding, Block, Case, Constructor, Data, DataId, Former, Global, GlobalId, LambdaId,
    Operator, Owner, Pattern, Program, Term, TypeTerm, Variant,
};
use crate::value::{Head, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Local(LocalId),
    Quantified(Binder),
}

struct Lowering<'a> {
    source: &'a core::Program,
    calls: core::Calls<'a>,
    builder: Builder<Name>,
    datas: PrimaryMap<core::DataId, DataId>,
    globals: PrimaryMap<core::GlobalId, GlobalId>,
}

/// The data types and globals that a program has already, by their names and the places of those.
#[derive(Default)]
pub struct Known {
    datas: FxHashMap<Span, DataId>,
    globals: FxHashMap<(Span, String), GlobalId>,
}

pub fn from_core(source: &core::Program) -> Program {
    extend(Program::default(), &mut Known::default(), source)
}

/// Adds what `source` has besides the known parts, and takes its order and its finish.
pub fn extend(program: Program, known: &mut Known, source: &core::Program) -> Program {
    let (data_count, global_count) = (program.datas.len(), program.globals.len());
    let datas = source.datas.values().map(|data| number(&mut known.datas, data.span)).collect();
    let keys = source.globals.values().map(|global| (global.span, global.name.clone()));
    let globals = keys.map(|key| number(&mut known.globals, key)).collect();
    let spellings = source.locals.iter().map(|(id, local)| (Name::Local(id), local.name.clone())).collect();
    let builder = Builder { program, spellings, ..Builder::new() };
    let mut lowering = Lowering { source, calls: core::Calls::of(source), builder, datas, globals };
    for (id, data) in &source.datas {
        if lowering.datas[id].index() >= data_count {
            let data = lowering.data(data);
            lowering.builder.program.datas.push(data);
        }
    }
    for (id, global) in &source.globals {
        if lowering.globals[id].index() >= global_count {
            lowering.global(global);
        }
    }
    lowering.builder.author = Author::User;
    let finish = Some(lowering.thunk(&source.finish));
    let order = source.order.iter().map(|&global| lowering.globals[global]).collect();
    Program { finish, order, ..lowering.builder.program }
}

/// The key's id, which is the next if the key is new.
fn number<Key: Eq + Hash, Id: EntityRef>(ids: &mut FxHashMap<Key, Id>, key: Key) -> Id {
    let next = Id::new(ids.len());
    *ids.entry(key).or_insert(next)
}

pub(super) fn literal(literal: &Literal) -> Value {
    match literal {
        Literal::Unit => Value::Unit,
        Literal::Int(number) => Value::Int(*number),
        Literal::Float(number) => Value::Float(*number),
        Literal::String(text) => Value::string(&**text),
    }
}

impl Lowering<'_> {
    fn data(&mut self, data: &core::Data) -> Data {
        let locs = data.loc_params.iter().map(|&var| Binder::Loc(var));
        let params = locs.chain(data.ty_params.iter().map(|&var| Binder::Type(var)));
        self.builder.open_with_slots(params.map(Name::Quantified));
        let constructors = data.constructors.iter().map(|constructor| Constructor {
            name: constructor.name.clone(),
            fields: constructor.fields.iter().map(|field| self.ty(field)).collect(),
            labels: constructor.labels.clone(),
            json_name: constructor.json_name.clone(),
            json_labels: constructor.json_labels.clone(),
        });
        let data = Data { role: data.role, constructors: constructors.collect() };
        self.builder.scopes.pop();
        data
    }

    fn global(&mut self, global: &core::Global) {
        self.builder.author = Author::of(global.library, global.host);
        let lowered = match &global.definition {
            Definition::Constant(expr) => Global::Constant(self.thunk(expr)),
            Definition::Computed(expr) => Global::Computed(self.thunk(expr)),
            Definition::Server(expr) => Global::Server(self.thunk(expr)),
            Definition::StoreRef(expr) => Global::StoreRef(self.thunk(expr)),
            Definition::StoreTable => Global::StoreTable,
            Definition::StoreManaged(expr) => Global::StoreManaged {
                definition: self.thunk(expr),
                handle: self.variant(&global.ty, 0),
                is_index: global.is_index(&self.source.datas),
            },
        };
        // The failure of a unique index has its name, as the server knows it.
        let is_index = global.is_index(&self.source.datas);
        let id = self
            .builder
            .define(&if is_index { global.qualified_name() } else { global.name.clone() }, lowered);
        if global.name == "main" && global.module.is_empty() {
            self.builder.program.main = Some((id, self.ty(&global.ty)));
        }
    }

    fn thunk(&mut self, expr: &Expr) -> LambdaId {
        self.builder.open(None, []);
        let body = self.expr(expr);
        self.builder.close(body, TypeTerm::erased()).0
    }

    fn expr(&mut self, expr: &Expr) -> Term {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Local(local) => self.builder.variable(Name::Local(*local)),
            ExprKind::Global(global) => Term::Global(self.globals[*global]),
            ExprKind::Literal(value) => Term::Atom(Atom::Constant(literal(value))),
            ExprKind::Lam { .. } | ExprKind::LocAbs(..) | ExprKind::TyAbs(..) => self.function(expr, None),
            ExprKind::App(function, args) => {
                let (mut ty, waits) = (&function.ty, self.calls.waits(function, args));
                let function = self.expr(function);
                let argument = |(arg, waits)| {
                    let TypeKind::Fun(_, loc, result) = ty.kind() else {
                        unreachable!("the core is well typed")
                    };
                    ty = result;
                    Argument { value: self.expr(arg), waits, loc: self.loc(*loc) }
                };
                let args = args.iter().zip(waits).map(argument).collect();
                self.builder.application(function, args, span)
            }
            ExprKind::LocApp(function, loc) => {
                let (function, loc) = (self.expr(function), self.loc(*loc));
                self.builder.instantiation(function, loc, span)
            }
            ExprKind::TyApp(function, ty) => {
                let (function, ty) = (self.expr(function), self.ty(ty));
                self.builder.instantiation(function, ty, span)
            }
            ExprKind::Construct { tag, fields } => {
                let fields = self.exprs(fields);
                self.builder.construction(self.variant(&expr.ty, *tag), fields, span)
            }
            ExprKind::Chain { tag, items, tail } => {
                let operands = self.exprs(items.iter().chain([&**tail]));
                self.builder.operation(Operator::Chain(self.variant(&expr.ty, *tag)), operands, span)
            }
            ExprKind::Tuple(items) => {
                let items = self.exprs(items);
                self.builder.operation(Operator::Build(Head::Tuple), items, span)
            }
            ExprKind::Block(stmts, result) => {
                let bindings = stmts.iter().map(|stmt| self.stmt(stmt)).collect();
                Term::Block(Block { bindings, result: Box::new(self.expr(result)) })
            }
            ExprKind::If(parts) => Term::If(Box::new(parts.each_ref().map(|part| self.expr(part)))),
            ExprKind::Case(subject, arms) => {
                let subject = self.expr(subject);
                let arms = arms.iter().map(|arm| self.arm(arm)).collect();
                Term::Case(Box::new(Case { subject, arms, span: self.builder.place(span) }))
            }
            ExprKind::Prim(prim, args) => {
                let mut operands = self.exprs(args);
                let ty = crate::term::type_operand(*prim, &args[0].ty, &expr.ty);
                operands.extend(ty.map(|ty| Term::Atom(Atom::Type(self.ty(ty)))));
                self.builder.operation(Operator::Prim(*prim), operands, span)
            }
        }
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Term> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    /// A lambda, or a run of abstractions as one function.
    fn function(&mut self, expr: &Expr, own_name: Option<LocalId>) -> Term {
        let (mut params, mut body, mut at) = (Vec::new(), expr, None);
        if let ExprKind::Lam { loc, params: locals, body: inner } = &expr.kind {
            (params, body, at) = (
                locals.iter().map(|&local| Name::Local(local)).collect(),
                inner,
                Some((self.loc(*loc), expr.span)),
            );
        }
        while at.is_none() {
            let (binder, inner) = match &body.kind {
                ExprKind::LocAbs(var, inner) => (Binder::Loc(*var), inner),
                ExprKind::TyAbs(var, inner) => (Binder::Type(*var), inner),
                _ => break,
            };
            params.push(Name::Quantified(binder));
            body = inner;
        }
        self.builder.open(own_name.map(Name::Local), params);
        let (ty, body) = (self.ty(&expr.ty), self.expr(body));
        self.builder.closure(at, expr.is_constructor(), body, ty)
    }

    fn stmt(&mut self, stmt: &Stmt) -> Binding {
        match stmt {
            Stmt::Let(pattern, value) => Binding {
                value: self.expr(value),
                pattern: self.pattern(pattern),
                span: self.builder.place(pattern.span),
            },
            Stmt::Rec(local, function) => {
                let function = self.function(function, Some(*local));
                self.builder.binding(Name::Local(*local), function)
            }
        }
    }

    fn arm(&mut self, arm: &core::Arm) -> Arm {
        Arm {
            pattern: self.pattern(&arm.pattern),
            guard: arm.guard.as_ref().map(|guard| self.expr(guard)),
            body: self.expr(&arm.body),
        }
    }

    fn pattern(&mut self, pattern: &core::Pattern) -> Pattern {
        let (tag, fields) = match &pattern.kind {
            PatternKind::Wildcard => return Pattern::Any,
            PatternKind::Bind(local) => return self.builder.bind_in_pattern(Name::Local(*local)),
            PatternKind::Or(all) => return Pattern::Or(all.iter().map(|each| self.pattern(each)).collect()),
            PatternKind::Named(both) => {
                return Pattern::And(both.iter().map(|each| self.pattern(each)).collect());
            }
            PatternKind::Literal(value) => return Pattern::Equal(literal(value)),
            PatternKind::Tuple(items) => (0, items),
            PatternKind::Construct { tag, fields } => (*tag, fields),
        };
        Pattern::Fields(tag, fields.iter().map(|field| self.pattern(field)).collect())
    }

    fn variant(&self, ty: &Type, tag: u32) -> Variant {
        let TypeKind::Data(data, ..) = ty.kind() else { unreachable!("a constructor has a data type") };
        Variant { owner: Owner::of(self.datas[*data], self.source.datas[*data].role), tag }
    }

    fn loc(&mut self, loc: Loc) -> TypeTerm {
        match loc {
            Loc::Tier(tier) => TypeTerm::tier(tier),
            Loc::Var(var) => self.builder.type_variable(Name::Quantified(Binder::Loc(var))),
            Loc::Bound(index) => TypeTerm::form(Former::Bound(index), Vec::new()),
        }
    }

    fn ty(&mut self, ty: &Type) -> TypeTerm {
        let (former, locs): (_, &[Loc]) = match ty.kind() {
            TypeKind::Var(var) => return self.builder.type_variable(Name::Quantified(Binder::Type(*var))),
            TypeKind::Bound(index) => (Former::Bound(*index), &[]),
            TypeKind::Builtin(builtin, locs, _) => (Former::Builtin(*builtin), locs),
            TypeKind::Data(data, locs, _) => (Former::Data(self.datas[*data]), locs),
            TypeKind::Tuple(_) => (Former::Tuple, &[]),
            TypeKind::Fun(_, loc, _) => (Former::Function, std::slice::from_ref(loc)),
            TypeKind::Forall(..) => (Former::Forall, &[]),
        };
        let mut args: Vec<_> = locs.iter().map(|&loc| self.loc(loc)).collect();
        args.extend(ty.children().map(|child| self.ty(child)));
        TypeTerm::form(former, args)
    }
}
