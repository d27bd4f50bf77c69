//! What the checker makes of an expression: nearly core, but with types that may still hold unknowns.

use crate::Span;
use crate::core::{Binder, GlobalId, Literal, LocalId, Pattern, Prim};
use crate::symbol::Symbol;
use crate::types::{Instance, Location, Ty};

pub struct Term {
    pub kind: TermKind,
    pub ty: Ty,
    pub span: Span,
}

pub enum TermKind {
    Error,
    Local(LocalId),
    /// A local function in its own body, before it is known which quantifiers it will get.
    Itself(LocalId),
    Global(GlobalId),
    Literal(Literal),
    Lambda(Location, Pattern, Box<Term>),
    /// A lambda that the checker made, with the terms that it mentions once each and that are evaluated
    /// first, where it is made.
    Closure(Vec<(LocalId, Term)>, Box<Term>),
    Apply(Box<Term>, Vec<Term>),
    Abstract(Vec<Binder>, Box<Term>),
    Instantiate(Box<Term>, Vec<Instance>),
    Construct(u32, Vec<Term>),
    Chain(u32, Vec<Term>, Box<Term>),
    Tuple(Vec<Term>),
    Block(Vec<Statement>, Box<Term>),
    If(Vec<(Term, Term)>, Box<Term>),
    Case(Box<Term>, Vec<Arm>),
    Prim(Prim, Vec<Term>),
    /// `a ++ b`, of strings or of lists as its type turns out.
    Append(Box<[Term; 2]>),
    /// The text that stands for a value in a string.
    Interpolated(Box<Term>),
    Field(Box<Term>, Symbol),
    Update(Box<Term>, Vec<(Symbol, Term)>),
}

pub enum Statement {
    Let(Pattern, Term),
    Rec(LocalId, Term),
    /// `let?`, whose pattern meets what is inside a `Some` or an `Ok`.
    Unwrap(Pattern, Term),
}

pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Term>,
    pub body: Term,
}

impl Term {
    pub fn new(kind: TermKind, ty: Ty, span: Span) -> Term {
        Term { kind, ty, span }
    }

    pub fn error(span: Span) -> Term {
        Term::new(TermKind::Error, Ty::ERROR, span)
    }

    pub fn block(statements: Vec<Statement>, result: Term, span: Span) -> Term {
        if statements.is_empty() {
            return result;
        }
        Term { ty: result.ty, kind: TermKind::Block(statements, Box::new(result)), span }
    }

    /// `ty` is the type with the quantifiers.
    pub fn abstracted(self, binders: Vec<Binder>, ty: Ty) -> Term {
        if binders.is_empty() {
            return self;
        }
        Term { span: self.span, kind: TermKind::Abstract(binders, Box::new(self)), ty }
    }

    /// `ty` is the type that results.
    pub fn instantiated(mut self, instances: Vec<Instance>, ty: Ty) -> Term {
        match &mut self.kind {
            _ if instances.is_empty() => self,
            TermKind::Instantiate(_, earlier) => {
                earlier.extend(instances);
                Term { ty, ..self }
            }
            _ => Term { span: self.span, kind: TermKind::Instantiate(Box::new(self), instances), ty },
        }
    }

    /// `ty` is the type that results.
    pub fn applied(mut self, argument: Term, ty: Ty, span: Span) -> Term {
        if let TermKind::Apply(_, arguments) = &mut self.kind {
            arguments.reserve_exact(1);
            arguments.push(argument);
            return Term { ty, span, ..self };
        }
        Term::new(TermKind::Apply(Box::new(self), vec![argument]), ty, span)
    }
}
