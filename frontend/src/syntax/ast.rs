//! The syntax tree. Sequences of any length are flat, so the nesting limit bounds its depth.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::core::{Foreign, Literal, LocKind, Prim, Tier};
use crate::symbol::{NameId, Symbol};

#[derive(Debug, Default)]
pub struct Module {
    pub items: Vec<Item>,
    /// Names that text with syntax errors may have been meant to define.
    pub lost: FxHashSet<Symbol>,
    /// Whether the text has ended where more could have followed.
    pub is_unfinished: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
    pub id: NameId,
}

/// `total`, `Cart.total` or `Shop.Cart.total`.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub module: Option<Name>,
    pub name: Name,
}

#[derive(Debug)]
pub struct Item {
    pub public: bool,
    /// It is a data type whose constructors and fields stay private.
    pub opaque: bool,
    pub kind: ItemKind,
    pub span: Span,
    /// It has a syntax error, so parts of it may be missing.
    pub broken: bool,
}

#[derive(Debug)]
pub enum ItemKind {
    Import(Import),
    Data(TypeHeader, Vec<Constructor>),
    Alias(TypeHeader, Type),
    Binding(BindingKind, Binding),
}

#[derive(Debug)]
pub struct Import {
    /// The whole dotted name.
    pub module: Name,
    pub exposing: Exposing,
}

#[derive(Debug)]
pub enum Exposing {
    Names(Vec<Name>),
    All,
}

#[derive(Debug)]
pub struct TypeHeader {
    pub name: Name,
    pub loc_params: Vec<Name>,
    pub ty_params: Vec<Name>,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Type>,
    /// One for each field of a record, else none.
    pub labels: Vec<Name>,
    pub json_name: JsonName,
    /// One for each label.
    pub json_labels: Vec<JsonName>,
}

/// The string after the name of a constructor or a field, or else that name itself.
#[derive(Debug)]
pub struct JsonName {
    pub text: String,
    pub span: Span,
}

/// The word before a top-level binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    Plain,
    Server,
    Store,
    /// Its name is its string, quotes included, and its value is the function `\client: _. do { e; () }`.
    Test,
    /// Its name is that of a store, and its signature is an old type of that store.
    Migrate,
}

#[derive(Debug)]
pub struct Binding {
    pub name: Name,
    pub signature: Option<Type>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug)]
pub enum Loc {
    Tier(Tier, Span),
    Var(Name),
}

#[derive(Clone, Copy, Debug)]
pub struct LocBinder {
    pub name: Name,
    pub kind: Option<LocKind>,
}

#[derive(Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Error,
    Var(Name),
    Named(Path, Vec<Loc>, Vec<Type>),
    /// With no items it is `Unit`, and with one it is just parentheses.
    Tuple(Vec<Type>),
    Function(Box<Type>, Arrow, Box<Type>),
    ForallLocs(Vec<LocBinder>, Box<Type>),
    ForallTypes(Vec<Name>, Box<Type>),
    /// `loc: T`
    Located(Loc, Box<Type>),
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub loc: Option<Loc>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Error,
    Var(Path),
    Constructor(Path),
    Literal(Literal),
    /// A string with `\{e}` in it: those expressions, and the text around them as literals.
    Interpolation(Vec<Expr>),
    /// `%name`, in the standard library only.
    Primitive(Prim),
    /// The right side of the `foreign` item of this name.
    Foreign(Name, Box<Foreign>),
    /// The right side that a `store` table does not have.
    NewTable,
    Parens(Box<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Annotated(Box<Expr>, Box<Type>),
    /// Also what the parser makes of `(+)` and `(.name)`, whose parameters have empty spans.
    Lambda(Option<Loc>, Vec<Pattern>, Box<Expr>),
    LocAbs(Vec<LocBinder>, Box<Expr>),
    TyAbs(Vec<Name>, Box<Expr>),
    Apply(Box<Expr>, Vec<Argument>),
    /// Both `let { ... } e end` and `do { ... }`.
    Block(Vec<Statement>, Box<Expr>),
    /// The conditions and results of an `else if` chain, and the result after its last `else`.
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Case(Box<Expr>, Vec<Arm>),
    /// Operators of one precedence. `::`, `++` and `:=` never share a chain with another operator.
    Operators(Box<Expr>, Vec<Operation>),
    Negate(Box<Expr>),
    Deref(Box<Expr>),
    /// In `User { name }`, the field's value is a variable with the same span.
    Record(Path, Vec<(Name, Expr)>),
    Field(Box<Expr>, Name),
    With(Box<Expr>, Vec<(Name, Expr)>),
}

#[derive(Debug)]
pub enum Argument {
    Value(Expr),
    Loc(Loc),
    Type(Box<Type>),
}

#[derive(Debug)]
pub enum Statement {
    Binding(Box<Binding>),
    Destructure(Pattern, Expr),
    /// `let? pattern = value`
    Unwrap(Pattern, Expr),
    Effect(Expr),
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Operation {
    pub operator: Operator,
    /// The operator's own place.
    pub span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Assign,
    Pipe,
    Or,
    And,
    Compare(Prim),
    Cons,
    Concat,
    Arithmetic(Prim),
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(Name),
    Literal(Literal),
    Tuple(Vec<Pattern>),
    Constructor(Path, Vec<Pattern>),
    Record(Path, Vec<(Name, Pattern)>),
    /// `[a, b]` with no tail, and `a :: b :: tail` with one.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    Annotated(Box<Pattern>, Box<Type>),
    /// `p | q`
    Or(Vec<Pattern>),
    /// `name @ p`
    Named(Name, Box<Pattern>),
}

impl BindingKind {
    /// Where the right side runs.
    pub fn tier(self) -> Tier {
        if matches!(self, BindingKind::Plain | BindingKind::Test) { Tier::Client } else { Tier::Server }
    }
}

impl Item {
    pub fn is_test(&self) -> bool {
        matches!(self.kind, ItemKind::Binding(BindingKind::Test, _))
    }
}

impl Binding {
    /// The `e` of `test "name" = e`, if this is a test without a syntax error.
    pub fn test_body(&self) -> Option<&Expr> {
        let ExprKind::Lambda(_, _, block) = &self.value.kind else { return None };
        let ExprKind::Block(statements, _) = &block.kind else { return None };
        if let [Statement::Effect(body)] = &statements[..] { Some(body) } else { None }
    }
}

impl Path {
    pub fn span(&self) -> Span {
        self.module.unwrap_or(self.name).span.to(self.name.span)
    }
}

impl Loc {
    pub fn span(&self) -> Span {
        match self {
            Loc::Tier(_, span) => *span,
            Loc::Var(name) => name.span,
        }
    }
}

impl Argument {
    pub fn span(&self) -> Span {
        match self {
            Argument::Value(expr) => expr.span,
            Argument::Loc(loc) => loc.span(),
            Argument::Type(ty) => ty.span,
        }
    }
}

impl Expr {
    pub fn without_parens(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parens(inner) => inner.without_parens(),
            _ => self,
        }
    }

    /// What is under its leading `{l}.` and `@a.`.
    pub fn without_abstractions(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parens(inner) | ExprKind::LocAbs(_, inner) | ExprKind::TyAbs(_, inner) => {
                inner.without_abstractions()
            }
            _ => self,
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self.without_abstractions().kind, ExprKind::Lambda(..))
    }

    /// Whether evaluating it does nothing, given which of the names that it evaluates count as values.
    pub fn is_value(&self, name_is_value: &impl Fn(&Path) -> bool) -> bool {
        let is_value = |expr: &Expr| expr.is_value(name_is_value);
        match &self.kind {
            ExprKind::Var(path) => name_is_value(path),
            ExprKind::Error
            | ExprKind::Constructor(_)
            | ExprKind::Literal(_)
            | ExprKind::Primitive(_)
            | ExprKind::Foreign(..)
            | ExprKind::Lambda(..) => true,
            ExprKind::Parens(inner)
            | ExprKind::Annotated(inner, _)
            | ExprKind::LocAbs(_, inner)
            | ExprKind::TyAbs(_, inner) => is_value(inner),
            ExprKind::Tuple(items) | ExprKind::List(items) => items.iter().all(is_value),
            ExprKind::Record(_, fields) => fields.iter().all(|(_, value)| is_value(value)),
            ExprKind::Apply(head, arguments) => {
                let constructs = head.constructs();
                is_value(head)
                    && arguments.iter().all(|argument| match argument {
                        Argument::Value(value) => constructs && is_value(value),
                        Argument::Loc(_) | Argument::Type(_) => true,
                    })
            }
            ExprKind::Operators(first, rest) => {
                rest.iter().all(|next| next.operator == Operator::Cons && is_value(&next.operand))
                    && is_value(first)
            }
            _ => false,
        }
    }

    /// Whether it is a constructor, perhaps with arguments.
    pub fn constructs(&self) -> bool {
        match &self.without_parens().kind {
            ExprKind::Constructor(_) => true,
            ExprKind::Apply(head, _) => head.constructs(),
            _ => false,
        }
    }
}
