//! Translation into [terms](crate::term). This file has what both sources need: giving each variable a slot,
//! finding captures, and grouping arguments into steps.

mod core;
mod mono;

use std::hash::Hash;

use rpcc_frontend::Span;
use rustc_hash::FxHashMap;

pub use self::core::{Known, extend, from_core};
pub use self::mono::from_mono;
use crate::term::{
    Atom, Author, Binding, Closure, Global, GlobalId, Lambda, LambdaId, Operation, Operator, Pattern,
    Program, Term, TypeTerm, Var, Variant,
};
use crate::value::{Head, Value};

struct Argument {
    value: Term,
    /// Whether it is evaluated only once the function has been applied to those before it.
    waits: bool,
    /// The location of its arrow.
    loc: TypeTerm,
}

/// A program under construction, whose source calls its variables by `Name`s.
struct Builder<Name> {
    program: Program,
    /// The lambdas being translated, outermost first.
    scopes: Vec<Scope<Name>>,
    /// Of the global being translated.
    author: Author,
    spellings: FxHashMap<Name, String>,
}

struct Scope<Name> {
    vars: FxHashMap<Name, Var>,
    arity: usize,
    slots: usize,
    captures: Vec<Name>,
}

impl<Name: Copy + Eq + Hash> Builder<Name> {
    fn new() -> Self {
        Builder {
            program: Program::default(),
            scopes: Vec::new(),
            author: Author::User,
            spellings: FxHashMap::default(),
        }
    }

    /// Starts a lambda. If it names itself, it finds its own closure in the first slot.
    fn open(&mut self, own_name: Option<Name>, params: impl IntoIterator<Item = Name>) {
        let mut vars: FxHashMap<_, _> = params.into_iter().zip((1..).map(Var::Slot)).collect();
        let arity = vars.len();
        vars.extend(own_name.map(|name| (name, Var::Slot(0))));
        self.scopes.push(Scope { vars, arity, slots: arity + 1, captures: Vec::new() });
    }

    /// Starts a scope that has just these slots, as the fields of a data type have its parameters.
    fn open_with_slots(&mut self, names: impl Iterator<Item = Name>) {
        let vars: FxHashMap<_, _> = names.zip((0..).map(Var::Slot)).collect();
        self.scopes.push(Scope { arity: 0, slots: vars.len(), vars, captures: Vec::new() });
    }

    /// Gives a local the next slot.
    fn bind(&mut self, name: Name) -> usize {
        let scope = self.scopes.last_mut().expect("variables are bound inside a lambda");
        scope.vars.insert(name, Var::Slot(scope.slots));
        scope.slots += 1;
        scope.slots - 1
    }

    /// The alternatives of an or-pattern bind a name to one slot.
    fn bind_in_pattern(&mut self, name: Name) -> Pattern {
        match self.scopes.last().and_then(|scope| scope.vars.get(&name)) {
            Some(&Var::Slot(slot)) => Pattern::Bind(slot),
            _ => Pattern::Bind(self.bind(name)),
        }
    }

    fn binding(&mut self, name: Name, value: Term) -> Binding {
        Binding { pattern: Pattern::Bind(self.bind(name)), value, span: None }
    }

    /// Finds a variable. The innermost lambda captures it if it is bound further out.
    fn find(&mut self, name: Name) -> Option<Var> {
        self.scopes.iter().rfind(|scope| scope.vars.contains_key(&name))?;
        let Scope { vars, captures, .. } = self.scopes.last_mut()?;
        Some(*vars.entry(name).or_insert_with(|| {
            captures.push(name);
            Var::Captured(captures.len() - 1)
        }))
    }

    fn variable(&mut self, name: Name) -> Term {
        self.find(name).map_or(Term::Unbound, |var| Term::Atom(Atom::Var(var)))
    }

    fn type_variable(&mut self, name: Name) -> TypeTerm {
        self.find(name).map_or_else(TypeTerm::erased, TypeTerm::Var)
    }

    /// Ends a lambda, and tells what it captures.
    fn close(&mut self, body: Term, ty: TypeTerm) -> (LambdaId, Vec<Name>) {
        let Scope { arity, slots, captures: names, .. } = self.scopes.pop().expect("a lambda is open");
        let captures = names.iter().map(|name| self.spellings.get(name).cloned()).collect();
        let lambda = Lambda { author: self.author, span: None, captures, arity, slots, body, ty };
        (self.program.lambdas.push(lambda), names)
    }

    /// A lambda has a location and a place in the source, and an abstraction has neither.
    fn closure(
        &mut self,
        lambda: Option<(TypeTerm, Span)>,
        is_constructor: bool,
        body: Term,
        ty: TypeTerm,
    ) -> Term {
        let ((loc, span), (lambda, names)) = (lambda.unzip(), self.close(body, ty));
        self.program.lambdas[lambda].span = span;
        let captures = names.iter().map(|&name| self.find(name).expect("a capture is in scope")).collect();
        Term::Atom(Atom::Closure(Box::new(Closure { lambda, loc, is_constructor, captures })))
    }

    /// Adds a global whose lambdas are the last that were made.
    fn define(&mut self, name: &str, global: Global) -> GlobalId {
        let last = self.program.lambdas.keys().next_back();
        self.program.names.extend(last.map(|lambda| (name.to_owned(), lambda)));
        self.program.globals.push(global)
    }

    fn place(&self, span: Span) -> Option<Span> {
        (self.author == Author::User).then_some(span)
    }

    fn operation(&self, operator: Operator, operands: Vec<Term>, span: Span) -> Term {
        Term::Operation(Operation { operator, operands, span: self.place(span) })
    }

    fn construction(&self, variant: Variant, fields: Vec<Term>, span: Span) -> Term {
        if fields.is_empty() {
            return Term::Atom(Atom::Constant(Value::data(variant, Vec::new())));
        }
        self.operation(Operator::Build(Head::Data(variant)), fields, span)
    }

    /// `f a b` is `(f a) b`, but a `b` that does not wait is evaluated first, and then it can travel with `a`.
    fn application(&self, mut function: Term, args: Vec<Argument>, span: Span) -> Term {
        let mut args = args.into_iter().peekable();
        while let Some(first) = args.next() {
            let together =
                std::iter::once(first).chain(std::iter::from_fn(|| args.next_if(|arg| !arg.waits)));
            let (values, locs): (Vec<_>, Vec<_>) = together.map(|arg| (arg.value, arg.loc)).unzip();
            let is_uniform = locs.windows(2).all(|pair| match pair {
                [TypeTerm::Closed(Value::Loc(one)), TypeTerm::Closed(Value::Loc(other))] => one == other,
                [TypeTerm::Var(one), TypeTerm::Var(other)] => one == other,
                _ => false,
            });
            let locs = locs.into_iter().filter(|_| !is_uniform).map(|loc| Term::Atom(Atom::Type(loc)));
            let operands = std::iter::once(function).chain(values).chain(locs).collect();
            function =
                self.operation(if is_uniform { Operator::Apply } else { Operator::ApplyAt }, operands, span);
        }
        function
    }

    fn instantiation(&self, function: Term, arg: TypeTerm, span: Span) -> Term {
        let arg = Term::Atom(Atom::Type(arg));
        match function {
            Term::Operation(mut earlier @ Operation { operator: Operator::Instantiate, .. }) => {
                earlier.operands.push(arg);
                Term::Operation(earlier)
            }
            _ => self.operation(Operator::Instantiate, vec![function, arg], span),
        }
    }
}
