//! The monomorphic calculus λrpc, with the dynamic locations that the dispatch mode has left.
//!
//! Expressions form trees in an arena. Every variable that is passed as a value is a parameter of the instance
//! that it is in, or of an [`ExprKind::Abstract`] around it.

use cranelift_entity::PrimaryMap;
use rpcc_frontend::Span;
use rpcc_frontend::core::{GlobalId, Literal, Prim};

use crate::types::{Arg, ClassId, Loc, LocVar, Ty, Types};

rpcc_frontend::ids! {
    pub InstanceId "instance",
    pub ExprId "expr",
    pub VarId "var",
    pub GroupId "group",
}

#[derive(Clone)]
pub struct Program {
    pub types: Types,
    pub instances: PrimaryMap<InstanceId, Instance>,
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub vars: PrimaryMap<VarId, Var>,
    pub groups: PrimaryMap<GroupId, Group>,
    /// The instances that are not constants, in the order in which each tier computes its own.
    pub order: Vec<InstanceId>,
    /// What the client does once its bindings are computed.
    pub finish: ExprId,
    /// How many copies were made of each top-level binding and of the polymorphic values inside it.
    pub copies: Vec<(GlobalId, usize)>,
}

/// A top-level binding at ground types and static locations.
#[derive(Clone)]
pub struct Instance {
    pub origin: GlobalId,
    /// `name` in the main file or the prelude, else `Module.Path.name`.
    pub name: String,
    /// What its quantifiers stand for. Under the eager translation, only those over types.
    pub args: Vec<Arg>,
    /// How many earlier instances have arguments that are written as these are.
    pub namesakes: usize,
    /// The dynamic locations and described types that each use supplies. Only a constant has any.
    pub params: Vec<LocVar>,
    pub ty: Ty,
    pub kind: InstanceKind,
    /// Absent for a table.
    pub body: Option<ExprId>,
    pub library: bool,
    pub host: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstanceKind {
    Constant,
    Computed,
    Server,
    StoreRef,
    StoreTable,
    /// With what [`rpcc_frontend::core::fingerprint`] gives for it.
    StoreManaged {
        fingerprint: u64,
    },
}

#[derive(Clone)]
pub struct Var {
    pub name: String,
    /// What its quantifiers stand for, if it is an instance of a local value.
    pub args: Vec<Arg>,
    pub ty: Ty,
}

impl Var {
    /// The name of a lambda that has none in the source.
    pub const ANONYMOUS: &str = "λ";
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Var(VarId),
    /// With an argument for each of the instance's parameters.
    Instance(InstanceId, Vec<Arg>),
    Literal(Literal),
    Lam {
        loc: Loc,
        /// Whether the source has a variable for `loc`.
        polymorphic: bool,
        /// A constructor as a function, which runs on the tier that applies it.
        constructor: bool,
        params: Vec<VarId>,
        body: ExprId,
    },
    /// An argument that `waits` is evaluated only once the function has been applied to those before it.
    App {
        function: ExprId,
        args: Vec<ExprId>,
        waits: Vec<bool>,
    },
    /// A polymorphic value of a static class: one value for each component.
    Product(ClassId, Vec<ExprId>),
    Project(ExprId, ClassId, u32),
    /// A polymorphic value of a dynamic class. Its body is one lambda, or the name of a constant one; or else it
    /// makes no closure but by instantiating other values.
    Abstract(Vec<LocVar>, ExprId),
    Instantiate(ExprId, Vec<Arg>),
    /// One of two instances of a variable or constant, by tier, as a dynamic location says.
    LocCase(LocVar, [ExprId; 2]),
    Construct {
        tag: u32,
        fields: Vec<ExprId>,
    },
    /// `C a (C b tail)`, as in the core.
    Chain {
        tag: u32,
        items: Vec<ExprId>,
        tail: ExprId,
    },
    Tuple(Vec<ExprId>),
    Block(Vec<Stmt>, ExprId),
    If([ExprId; 3]),
    Case(ExprId, Vec<Arm>),
    Prim(Prim, Vec<ExprId>),
}

#[derive(Clone)]
pub enum Stmt {
    Let(Pattern, ExprId),
    Group(GroupId),
}

/// The instances of one local polymorphic or recursive value.
#[derive(Clone)]
pub struct Group {
    /// If so, each value is a `Lam` or the abstraction of one, and sees all the group's variables.
    pub recursive: bool,
    pub bindings: Vec<(VarId, ExprId)>,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone)]
pub enum PatternKind {
    Wildcard,
    Bind(VarId),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Construct {
        tag: u32,
        fields: Vec<Pattern>,
    },
    /// Alternatives that bind the same variables. The first that matches decides, whatever a guard says.
    Or(Vec<Pattern>),
    /// `name @ pattern`: both meet the same value.
    Named(Box<[Pattern; 2]>),
}

impl Pattern {
    pub fn parts(&self) -> &[Pattern] {
        match &self.kind {
            PatternKind::Tuple(parts)
            | PatternKind::Construct { fields: parts, .. }
            | PatternKind::Or(parts) => parts,
            PatternKind::Named(both) => &both[..],
            _ => &[],
        }
    }

    /// Visits the variables that it binds, from left to right.
    pub fn for_each_var(&self, visit: &mut impl FnMut(VarId)) {
        match &self.kind {
            PatternKind::Bind(var) => visit(*var),
            PatternKind::Or(alternatives) => alternatives[0].for_each_var(visit),
            _ => self.parts().iter().for_each(|part| part.for_each_var(visit)),
        }
    }
}

impl Program {
    /// An instance as its use would be written: `map {server} @Int @String`.
    pub fn show_instance(&self, instance: &Instance) -> String {
        let text = instance.name.clone() + &self.types.show_args(&instance.args);
        if instance.namesakes == 0 { text } else { format!("{text} #{}", instance.namesakes + 1) }
    }

    pub fn show_var(&self, var: VarId) -> String {
        self.vars[var].name.clone() + &self.types.show_args(&self.vars[var].args)
    }

    /// Calls `visit` on each direct subexpression, in source order.
    pub fn for_each_child(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        match &self.exprs[expr].kind {
            ExprKind::Var(_) | ExprKind::Instance(..) | ExprKind::Literal(_) => {}
            ExprKind::Lam { body, .. }
            | ExprKind::Project(body, ..)
            | ExprKind::Abstract(_, body)
            | ExprKind::Instantiate(body, _) => visit(*body),
            ExprKind::App { function, args, .. } => {
                [function].into_iter().chain(args).copied().for_each(visit)
            }
            ExprKind::Product(_, items)
            | ExprKind::Construct { fields: items, .. }
            | ExprKind::Tuple(items)
            | ExprKind::Prim(_, items) => items.iter().copied().for_each(visit),
            ExprKind::LocCase(_, branches) => branches.iter().copied().for_each(visit),
            ExprKind::Chain { items, tail, .. } => items.iter().chain([tail]).copied().for_each(visit),
            ExprKind::Block(stmts, result) => {
                for stmt in stmts {
                    match stmt {
                        Stmt::Let(_, value) => visit(*value),
                        Stmt::Group(group) => {
                            self.groups[*group].bindings.iter().for_each(|&(_, value)| visit(value))
                        }
                    }
                }
                visit(*result);
            }
            ExprKind::If(parts) => parts.iter().copied().for_each(visit),
            ExprKind::Case(scrutinee, arms) => {
                visit(*scrutinee);
                arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body])).for_each(visit);
            }
        }
    }
}
