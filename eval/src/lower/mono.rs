//! From the monomorphic IR to terms. Only dynamic locations and described types are still passed; a product is built and projected.

use cranelift_entity::EntityRef;
use rpcc_abi::descriptor::IndexKind;
use rpcc_frontend::Span;
use rpcc_mono::ir::{self, ExprId, ExprKind, GroupId, InstanceKind, PatternKind, Stmt, VarId};
use rpcc_mono::types::{self, Arg, Loc, LocVar, Ty};
use rustc_hash::FxHashMap;

use super::core::literal;
use super::{Argument, Builder};
use crate::term::{
    Arm, Atom, Author, Binding, Block, Case, Constructor, Data, DataId, Former, Global, GlobalId, LambdaId,
    Operator, Owner, Pattern, Program, Term, TypeTerm, Var, Variant,
};
use crate::value::{Head, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Var(VarId),
    Loc(LocVar),
    /// An abstraction that gives the product of a recursive group's values.
    Group(GroupId),
    Unused,
}

struct Lowering<'a> {
    source: &'a ir::Program,
    builder: Builder<Name>,
    /// The variables of recursive groups that stand for components.
    members: FxHashMap<VarId, (GroupId, usize)>,
}

pub fn from_mono(source: &ir::Program) -> Program {
    let spellings = source.vars.iter().map(|(id, var)| (Name::Var(id), var.name.clone())).collect();
    let builder = Builder { spellings, ..Builder::new() };
    let mut lowering = Lowering { source, builder, members: FxHashMap::default() };
    lowering.builder.program.datas = source.types.datas.values().map(|data| lowering.data(data)).collect();
    for instance in source.instances.values() {
        lowering.instance(instance);
    }
    lowering.builder.author = Author::User;
    let finish = Some(lowering.thunk(&[], source.finish));
    let order = source.order.iter().map(|instance| GlobalId::new(instance.index())).collect();
    Program { finish, order, ..lowering.builder.program }
}

impl Lowering<'_> {
    fn data(&mut self, data: &types::Data) -> Data {
        let constructors = data.constructors.iter().map(|constructor| Constructor {
            name: constructor.name.clone(),
            fields: constructor.fields.iter().map(|&field| self.ty(field)).collect(),
            labels: constructor.labels.clone(),
            json_name: constructor.json_name.clone(),
            json_labels: constructor.json_labels.clone(),
        });
        Data { role: data.role, constructors: constructors.collect() }
    }

    fn instance(&mut self, instance: &ir::Instance) {
        self.builder.author = Author::of(instance.library, instance.host);
        let global = match (instance.kind, instance.body.map(|body| self.thunk(&instance.params, body))) {
            (InstanceKind::Constant, Some(thunk)) => Global::Constant(thunk),
            (InstanceKind::Computed, Some(thunk)) => Global::Computed(thunk),
            (InstanceKind::Server, Some(thunk)) => Global::Server(thunk),
            (InstanceKind::StoreRef, Some(thunk)) => Global::StoreRef(thunk),
            (InstanceKind::StoreManaged { .. }, Some(definition)) => {
                let types = &self.source.types;
                let is_index = matches!(types.head(instance.ty), types::Head::Data(data) if types.datas[data].name == IndexKind::TYPE);
                Global::StoreManaged { definition, handle: self.variant(instance.ty, 0), is_index }
            }
            (InstanceKind::StoreTable, _) | (_, None) => Global::StoreTable,
        };
        self.builder.define(&instance.name, global);
    }

    fn thunk(&mut self, params: &[LocVar], body: ExprId) -> LambdaId {
        self.builder.open(None, []);
        let body = if params.is_empty() { self.expr(body) } else { self.abstraction(params, body) };
        self.builder.close(body, TypeTerm::erased()).0
    }

    fn abstraction(&mut self, params: &[LocVar], body: ExprId) -> Term {
        self.builder.open(None, params.iter().map(|&param| Name::Loc(param)));
        let body = self.expr(body);
        self.builder.closure(None, false, body, TypeTerm::erased())
    }

    fn instantiation(&mut self, function: Term, args: &[Arg], span: Span) -> Term {
        args.iter().fold(function, |function, &arg| {
            let arg = match arg {
                Arg::Loc(loc) => self.loc(loc),
                Arg::Type(ty) => self.ty(ty),
            };
            self.builder.instantiation(function, arg, span)
        })
    }

    fn expr(&mut self, id: ExprId) -> Term {
        let ir::Expr { kind, ty, span } = &self.source.exprs[id];
        let (operator, operands) = match kind {
            ExprKind::Var(var) => return self.var(*var, *span),
            ExprKind::Instance(instance, args) => {
                return self.instantiation(Term::Global(GlobalId::new(instance.index())), args, *span);
            }
            ExprKind::Abstract(params, body) => return self.abstraction(params, *body),
            ExprKind::Instantiate(value, args) => {
                let value = self.expr(*value);
                return self.instantiation(value, args, *span);
            }
            ExprKind::Literal(value) => return Term::Atom(Atom::Constant(literal(value))),
            ExprKind::Lam { .. } => {
                return self.lambda(id, None);
            }
            ExprKind::App { function, args, waits } => {
                let arrows = self.source.types.arrows(self.source.exprs[*function].ty);
                let function = self.expr(*function);
                let argument = |((&arg, &waits), (_, loc, _))| Argument {
                    value: self.expr(arg),
                    waits,
                    loc: self.loc(loc),
                };
                let args = args.iter().zip(waits).zip(arrows).map(argument).collect();
                return self.builder.application(function, args, *span);
            }
            ExprKind::Construct { tag, fields } => {
                let fields = self.exprs(fields);
                return self.builder.construction(self.variant(*ty, *tag), fields, *span);
            }
            ExprKind::Block(stmts, result) => {
                let bindings = stmts.iter().flat_map(|stmt| self.stmt(stmt, *span)).collect();
                return Term::Block(Block { bindings, result: Box::new(self.expr(*result)) });
            }
            ExprKind::If(parts) => return Term::If(Box::new(parts.map(|part| self.expr(part)))),
            ExprKind::Case(subject, arms) => {
                let subject = self.expr(*subject);
                let arms = arms.iter().map(|arm| self.arm(arm)).collect();
                return Term::Case(Box::new(Case { subject, arms, span: self.builder.place(*span) }));
            }
            ExprKind::Product(_, items) => (Operator::Build(Head::Product), self.exprs(items)),
            ExprKind::Project(product, _, index) => {
                (Operator::Project(*index as usize), vec![self.expr(*product)])
            }
            ExprKind::LocCase(var, [client, server]) => {
                let loc = self.builder.variable(Name::Loc(*var));
                (Operator::Select, vec![loc, self.expr(*client), self.expr(*server)])
            }
            ExprKind::Chain { tag, items, tail } => {
                (Operator::Chain(self.variant(*ty, *tag)), self.exprs(items.iter().chain([tail])))
            }
            ExprKind::Tuple(items) => (Operator::Build(Head::Tuple), self.exprs(items)),
            ExprKind::Prim(prim, args) => {
                let mut operands = self.exprs(args);
                let ty = crate::term::type_operand(*prim, self.source.exprs[args[0]].ty, *ty);
                operands.extend(ty.map(|ty| Term::Atom(Atom::Type(self.ty(ty)))));
                (Operator::Prim(*prim), operands)
            }
        };
        self.builder.operation(operator, operands, *span)
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e ExprId>) -> Vec<Term> {
        exprs.into_iter().map(|&expr| self.expr(expr)).collect()
    }

    fn var(&mut self, var: VarId, span: Span) -> Term {
        let Some(&(group, index)) = self.members.get(&var) else {
            return self.builder.variable(Name::Var(var));
        };
        let group = self.builder.variable(Name::Group(group));
        let product = self.builder.instantiation(group, TypeTerm::Closed(Value::Unit), span);
        self.builder.operation(Operator::Project(index), vec![product], span)
    }

    fn lambda(&mut self, id: ExprId, own_name: Option<VarId>) -> Term {
        let ir::Expr { kind: ExprKind::Lam { loc, constructor, ref params, body, .. }, span, .. } =
            self.source.exprs[id]
        else {
            unreachable!("only a lambda is given")
        };
        let loc = self.loc(loc);
        self.builder.open(own_name.map(Name::Var), params.iter().map(|&param| Name::Var(param)));
        let body = self.expr(body);
        self.builder.closure(Some((loc, span)), constructor, body, TypeTerm::erased())
    }

    fn stmt(&mut self, stmt: &Stmt, span: Span) -> Vec<Binding> {
        match stmt {
            Stmt::Let(pattern, value) => vec![Binding {
                value: self.expr(*value),
                pattern: self.pattern(pattern),
                span: self.builder.place(pattern.span),
            }],
            Stmt::Group(group) => self.group(*group, span),
        }
    }

    fn group(&mut self, id: GroupId, span: Span) -> Vec<Binding> {
        let ir::Group { recursive, bindings } = &self.source.groups[id];
        if !recursive {
            let binding = |&(var, value)| {
                let value = self.expr(value);
                self.builder.binding(Name::Var(var), value)
            };
            return bindings.iter().map(binding).collect();
        }
        if let [(var, value)] = bindings[..]
            && matches!(self.source.exprs[value].kind, ExprKind::Lam { .. })
        {
            let function = self.lambda(value, Some(var));
            return vec![self.builder.binding(Name::Var(var), function)];
        }
        self.members.extend(bindings.iter().enumerate().map(|(index, &(var, _))| (var, (id, index))));
        self.builder.open(Some(Name::Group(id)), [Name::Unused]);
        let values = self.exprs(bindings.iter().map(|(_, value)| value));
        let product = self.builder.operation(Operator::Build(Head::Product), values, span);
        let abstraction = self.builder.closure(None, false, product, TypeTerm::erased());
        vec![self.builder.binding(Name::Group(id), abstraction)]
    }

    fn arm(&mut self, arm: &ir::Arm) -> Arm {
        Arm {
            pattern: self.pattern(&arm.pattern),
            guard: arm.guard.map(|guard| self.expr(guard)),
            body: self.expr(arm.body),
        }
    }

    fn pattern(&mut self, pattern: &ir::Pattern) -> Pattern {
        let tag = match &pattern.kind {
            PatternKind::Wildcard => return Pattern::Any,
            PatternKind::Bind(var) => return self.builder.bind_in_pattern(Name::Var(*var)),
            PatternKind::Or(all) => return Pattern::Or(all.iter().map(|each| self.pattern(each)).collect()),
            PatternKind::Named(both) => {
                return Pattern::And(both.iter().map(|each| self.pattern(each)).collect());
            }
            PatternKind::Literal(value) => return Pattern::Equal(literal(value)),
            PatternKind::Tuple(_) => 0,
            PatternKind::Construct { tag, .. } => *tag,
        };
        Pattern::Fields(tag, pattern.parts().iter().map(|part| self.pattern(part)).collect())
    }

    fn variant(&self, ty: Ty, tag: u32) -> Variant {
        let types::Head::Data(data) = self.source.types.head(ty) else {
            unreachable!("a constructor has a data type")
        };
        Variant { owner: Owner::of(DataId::new(data.index()), self.source.types.datas[data].role), tag }
    }

    fn loc(&mut self, loc: Loc) -> TypeTerm {
        match loc {
            Loc::Tier(tier) => TypeTerm::tier(tier),
            Loc::Var(var) => self.builder.type_variable(Name::Loc(var)),
            Loc::Bound(_) | Loc::Param(_) => TypeTerm::erased(),
        }
    }

    /// Keeps only what JSON needs, and so no locations.
    fn ty(&mut self, ty: Ty) -> TypeTerm {
        let node = self.source.types.node(ty);
        let former = match node.head {
            types::Head::Builtin(builtin) => Former::Builtin(builtin),
            types::Head::Data(data) => Former::Data(DataId::new(data.index())),
            types::Head::Tuple => Former::Tuple,
            types::Head::Param(index) => return TypeTerm::Var(Var::Slot(index as usize)),
            _ => {
                return self
                    .source
                    .types
                    .as_variable(ty)
                    .map_or_else(TypeTerm::erased, |name| self.loc(name));
            }
        };
        TypeTerm::form(former, node.args.iter().map(|&arg| self.ty(arg)).collect())
    }
}
