//! The typed core: the polymorphic RPC calculus with data types, in which every abstraction and
//! instantiation is written out.
//!
//! Later passes recurse on it, so the checker bounds its depth: chains of any length become a
//! [`ExprKind::Block`], a [`ExprKind::Chain`] or a balanced tree.

mod calls;
mod fingerprint;
mod foreign;
mod migrations;
mod print;
mod reach;
mod types;
mod verify;

pub use calls::Calls;
pub(crate) use calls::is_pure;
use cranelift_entity::PrimaryMap;
pub use fingerprint::fingerprint;
pub use foreign::{Foreign, JsExport, Quoted};
pub use print::{print, print_globals, print_only};
pub use reach::library_reaching;
pub use rpcc_abi::descriptor::{DataRole, IndexKind};
pub use rpcc_abi::{Prim, Tier};
pub use types::{Arg, Binder, Builtin, Loc, Type, TypeKind};
pub use verify::{Fault, VerifyError, verify};

use crate::Span;
use crate::library::{MANAGED_STORES, PRELUDE};

crate::ids! {
    pub DataId "data",
    pub GlobalId "global",
    pub LocalId "local",
    pub LocVar "l",
    pub TyVar "t",
}

/// All modules of a program, with the parts of the standard library that they need.
#[derive(Clone, Debug)]
pub struct Program {
    pub datas: PrimaryMap<DataId, Data>,
    pub globals: PrimaryMap<GlobalId, Global>,
    pub locals: PrimaryMap<LocalId, Local>,
    pub loc_vars: PrimaryMap<LocVar, LocVarInfo>,
    pub ty_vars: PrimaryMap<TyVar, TyVarInfo>,
    /// The globals that are not constants, in the order in which each tier computes its own.
    pub order: Vec<GlobalId>,
    /// What the client does once its bindings are computed, of type `Unit`: it shows `main` if need be.
    pub finish: Expr,
    /// Absent for a console program.
    pub page: Option<Page>,
    /// The predefined `Bool`.
    pub bool_data: DataId,
}

/// A `main` that a browser runs, where any other client would show it.
#[derive(Clone, Debug)]
pub struct Page {
    pub kind: PageKind,
    /// What a browser does in place of [`Program::finish`].
    pub start: Expr,
}

/// The type of such a `main`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageKind {
    Page,
    App,
}

#[derive(Clone, Debug)]
pub struct LocVarInfo {
    pub name: String,
    /// The kind written on this binder, if any.
    pub kind: Option<LocKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocKind {
    Static,
    Dynamic,
}

#[derive(Clone, Debug)]
pub struct TyVarInfo {
    pub name: String,
}

#[derive(Clone, Debug)]
pub struct Local {
    pub name: String,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: String,
    /// As in [`Global::module`].
    pub module: String,
    /// Whether it belongs to the standard library.
    pub library: bool,
    /// Whether only its own module sees its constructors.
    pub opaque: bool,
    pub role: DataRole,
    /// These and `ty_params` are free in the constructors' fields.
    pub loc_params: Vec<LocVar>,
    pub ty_params: Vec<TyVar>,
    pub constructors: Vec<Constructor>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: String,
    pub fields: Vec<Type>,
    /// The fields' names if it is a record, else empty.
    pub labels: Vec<String>,
    /// What JSON has for `name` and `labels`.
    pub json_name: String,
    pub json_labels: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Global {
    pub name: String,
    /// `Shop.Cart` or `List`; empty for the main file, and `Prelude` for the predefined names.
    pub module: String,
    /// Whether it belongs to the standard library.
    pub library: bool,
    /// Whether it is a host function, which is never an entry point: it is `foreign`, or the library's and can reach
    /// a primitive of the host.
    pub host: bool,
    /// The name of a `test` item. Such a global is a constant of type `Unit -client-> Unit`.
    pub test: Option<String>,
    pub foreign: Option<Foreign>,
    pub ty: Type,
    pub definition: Definition,
    /// Its name in its definition.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Definition {
    /// A value.
    Constant(Expr),
    /// Computed once on the client.
    Computed(Expr),
    /// Computed once when the server starts.
    Server(Expr),
    /// A `store` reference, with the expression that makes its first state.
    StoreRef(Expr),
    StoreTable,
    /// A store with code that the runtime runs, such as an index, with the expression that gives that code.
    StoreManaged(Expr),
}

impl Data {
    /// Whether it is the type of a [`Definition::StoreManaged`].
    pub fn is_managed_store(&self) -> bool {
        self.library && MANAGED_STORES.contains(&&*self.name)
    }
}

impl Global {
    pub fn is_index(&self, datas: &PrimaryMap<DataId, Data>) -> bool {
        matches!((&self.definition, self.ty.kind()), (Definition::StoreManaged(_), &TypeKind::Data(data, ..))
            if datas[data].name == IndexKind::TYPE)
    }

    /// `name` in the main file or the prelude, else `Module.Path.name`.
    pub fn qualified_name(&self) -> String {
        match self.module.as_str() {
            "" | PRELUDE => self.name.clone(),
            module => format!("{module}.{}", self.name),
        }
    }
}

impl Definition {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Constant(expr)
            | Self::Computed(expr)
            | Self::Server(expr)
            | Self::StoreRef(expr)
            | Self::StoreManaged(expr) => Some(expr),
            Self::StoreTable => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Local(LocalId),
    Global(GlobalId),
    Literal(Literal),
    /// A curried function. Directly nested lambdas of one location are always a single node, so that the
    /// number of parameters, and with it the number of round trips, does not depend on any instance.
    Lam {
        loc: Loc,
        params: Vec<LocalId>,
        body: Box<Expr>,
    },
    /// `f a b` is `(f a) b`. The function is never itself an `App`.
    App(Box<Expr>, Vec<Expr>),
    /// The body of an abstraction is a value, where an instantiation of a value counts as one.
    LocAbs(LocVar, Box<Expr>),
    TyAbs(TyVar, Box<Expr>),
    LocApp(Box<Expr>, Loc),
    TyApp(Box<Expr>, Type),
    /// A constructor of this expression's type, with all its fields.
    Construct {
        tag: u32,
        fields: Vec<Expr>,
    },
    /// `C a (C b tail)` for a constructor of two fields, of which the second has this expression's type.
    Chain {
        tag: u32,
        items: Vec<Expr>,
        tail: Box<Expr>,
    },
    /// Two or more items.
    Tuple(Vec<Expr>),
    Block(Vec<Stmt>, Box<Expr>),
    If(Box<[Expr; 3]>),
    /// If no arm matches, it fails with `no case matches this value`.
    Case(Box<Expr>, Vec<Arm>),
    Prim(Prim, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Int(i64),
    Float(f64),
    String(std::sync::Arc<str>),
}

#[derive(Clone, Debug)]
pub enum Stmt {
    /// Fails as a `Case` does, at the pattern.
    Let(Pattern, Expr),
    /// A function that names itself: a `Lam`, perhaps under abstractions.
    Rec(LocalId, Expr),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

/// A pattern has the type of the value that it meets, and never instantiates it.
#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(LocalId),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Construct {
        tag: u32,
        fields: Vec<Pattern>,
    },
    /// Two or more alternatives that bind the same locals. The first that matches decides, whatever a guard says.
    Or(Vec<Pattern>),
    /// `name @ pattern`: both meet the same value, and the first always matches.
    Named(Box<[Pattern; 2]>),
}

impl Pattern {
    /// The patterns directly inside this one.
    pub fn parts(&self) -> &[Pattern] {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Literal(_) => &[],
            PatternKind::Tuple(parts)
            | PatternKind::Construct { fields: parts, .. }
            | PatternKind::Or(parts) => parts,
            PatternKind::Named(both) => &both[..],
        }
    }
}

impl Program {
    /// The types of a tuple's items, or of the fields of a data type's constructor `tag`.
    pub fn parts(&self, ty: &Type, tag: u32) -> Vec<Type> {
        match ty.kind() {
            TypeKind::Data(data, locs, args) => self.datas[*data].fields(tag, locs, args),
            _ => ty.children().cloned().collect(),
        }
    }

    /// The `test` items with their names: those of each module in source order, and an import's before its importer's.
    pub fn tests(&self) -> impl Iterator<Item = (&str, &Global)> {
        self.globals.values().filter_map(|global| Some((global.test.as_deref()?, global)))
    }

    /// Each of these patterns for those parts that is no wildcard, with its index and its type. The access of a
    /// record's field has a wildcard for every other field.
    pub fn met_parts<'p>(
        &'p self,
        ty: &'p Type,
        tag: u32,
        patterns: &'p [Pattern],
    ) -> impl Iterator<Item = (usize, &'p Pattern, Type)> {
        let met = patterns.iter().enumerate().filter(|(_, part)| !matches!(part.kind, PatternKind::Wildcard));
        met.filter_map(move |(index, part)| match ty.kind() {
            TypeKind::Data(data, locs, args) => {
                Some((index, part, self.datas[*data].field(tag, index, locs, args)))
            }
            _ => Some((index, part, ty.children().nth(index)?.clone())),
        })
    }

    /// The main file's `main`, if it has one.
    pub fn main(&self) -> Option<GlobalId> {
        self.globals
            .iter()
            .find(|(_, global)| global.module.is_empty() && global.name == "main")
            .map(|(id, _)| id)
    }
}

impl Expr {
    /// Whether this is the lambda that stands for a constructor which is passed as a function. It has no text of its
    /// own, and does nothing but hold values, so either tier may run it.
    pub fn is_constructor(&self) -> bool {
        let ExprKind::Lam { body, .. } = &self.kind else { return false };
        body.span == self.span
            && match &body.kind {
                ExprKind::Construct { fields, .. } => !fields.is_empty() && fields.iter().all(Expr::is_value),
                _ => body.is_constructor(),
            }
    }

    fn is_value(&self) -> bool {
        match &self.kind {
            ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Literal(_) | ExprKind::Lam { .. } => true,
            // The verifier checks each abstraction where it stands.
            ExprKind::LocAbs(..) | ExprKind::TyAbs(..) => true,
            ExprKind::LocApp(inner, _) | ExprKind::TyApp(inner, _) => inner.is_value(),
            ExprKind::Construct { fields: items, .. } | ExprKind::Tuple(items) => {
                items.iter().all(Expr::is_value)
            }
            ExprKind::Chain { items, tail, .. } => items.iter().all(Expr::is_value) && tail.is_value(),
            ExprKind::App(..)
            | ExprKind::Block(..)
            | ExprKind::If(_)
            | ExprKind::Case(..)
            | ExprKind::Prim(..) => false,
        }
    }

    /// Calls `visit` on each direct subexpression, in source order.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match &self.kind {
            ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Literal(_) => {}
            ExprKind::Lam { body, .. }
            | ExprKind::LocAbs(_, body)
            | ExprKind::TyAbs(_, body)
            | ExprKind::LocApp(body, _)
            | ExprKind::TyApp(body, _) => visit(body),
            ExprKind::App(function, args) => std::iter::once(&**function).chain(args).for_each(visit),
            ExprKind::Construct { fields: items, .. } | ExprKind::Tuple(items) | ExprKind::Prim(_, items) => {
                items.iter().for_each(visit)
            }
            ExprKind::Chain { items, tail, .. } => items.iter().chain([&**tail]).for_each(visit),
            ExprKind::Block(stmts, result) => {
                for Stmt::Let(_, value) | Stmt::Rec(_, value) in stmts {
                    visit(value);
                }
                visit(result);
            }
            ExprKind::If(parts) => parts.iter().for_each(visit),
            ExprKind::Case(scrutinee, arms) => {
                visit(scrutinee);
                arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).for_each(visit);
            }
        }
    }
}
