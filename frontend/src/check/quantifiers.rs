//! Introduces and instantiates quantifiers, whether or not the source says so.

use super::Checker;
use super::error::TypeError;
use super::term::Term;
use crate::Span;
use crate::core::Binder;
use crate::resolve::Resolution;
use crate::syntax::ast::{BindingKind, Expr, ExprKind, LocBinder};
use crate::types::{Instance, Ty};

impl Checker<'_> {
    /// Inside a binding every name is a value, except that only the server can read its own state.
    pub(super) fn is_value(&self, expr: &Expr) -> bool {
        expr.is_value(&|path| match self.program.resolution(path) {
            Resolution::Global(global) => self.program.globals[global].binding_kind == BindingKind::Plain,
            _ => true,
        })
    }

    /// Runs `inside` where new rigid variables and unknowns to generalise belong.
    pub(super) fn deeper<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.level += 1;
        let result = self.scoped(inside);
        self.level -= 1;
        result
    }

    /// Replaces the first `count` quantifiers, or all if there are fewer, with what `choose` gives.
    fn strip(&mut self, ty: Ty, count: usize, mut choose: impl FnMut(&mut Self, Binder) -> Instance) -> Ty {
        let quantifiers: Vec<(Binder, Ty)> = self.types.quantifiers(ty).take(count).collect();
        let Some(&(_, body)) = quantifiers.last() else { return ty };
        self.types.overflowed |= quantifiers.len() > crate::core::Type::MAX_DEPTH;
        let replacements: Vec<_> =
            quantifiers.into_iter().map(|(binder, _)| (binder, choose(self, binder))).collect();
        self.types.substitute(body, &replacements)
    }

    /// Instantiates `count` quantifiers with unknowns, which it adds to `instances`.
    pub(super) fn instantiate_some(
        &mut self,
        ty: Ty,
        count: usize,
        span: Span,
        instances: &mut Vec<Instance>,
    ) -> Ty {
        self.strip(ty, count, |checker, binder| {
            let instance = checker.unknown_for(binder, span);
            instances.push(instance);
            instance
        })
    }

    pub(super) fn unknown_for(&mut self, binder: Binder, span: Span) -> Instance {
        match binder {
            Binder::Loc(_) => Instance::Location(self.unknown_location(span)),
            Binder::Type(_) => Instance::Ty(self.unknown()),
        }
    }

    pub(super) fn instantiate(&mut self, term: Term) -> Term {
        self.instantiate_leading(term, usize::MAX)
    }

    pub(super) fn instantiate_with(&mut self, term: Term, instances: Vec<Instance>) -> Term {
        let mut given = instances.iter().copied();
        let ty = self.strip(term.ty, instances.len(), |_, _| given.next().expect("one for each quantifier"));
        term.instantiated(instances, ty)
    }

    pub(super) fn instantiate_leading(&mut self, term: Term, count: usize) -> Term {
        let mut instances = Vec::new();
        let ty = self.instantiate_some(term.ty, count, term.span, &mut instances);
        term.instantiated(instances, ty)
    }

    /// Replaces `count` quantifiers with rigid variables, which it adds to `rigid`. A variable that an
    /// enclosing signature binds comes into scope.
    fn open(&mut self, ty: Ty, count: usize, rigid: &mut Vec<Binder>) -> Ty {
        self.strip(ty, count, |checker, binder| {
            let copy = checker.types.copy_binder(binder, checker.level);
            if let Some(name) = checker.types.variable(binder).written
                && checker.scope.signatures.iter().any(|signature| signature.contains(name.span))
            {
                checker.bring_into_scope(name, copy);
            }
            rigid.push(copy);
            checker.types.mention(copy)
        })
    }

    /// Abstracts over the quantifiers of `expected` the value that `inside` makes for the type under them.
    pub(super) fn introduce<E>(
        &mut self,
        expected: Ty,
        inside: impl FnOnce(&mut Self, Ty) -> Result<Term, E>,
    ) -> Result<Term, E> {
        self.deeper(|checker| {
            let mut rigid = Vec::new();
            let body = checker.open(expected, usize::MAX, &mut rigid);
            Ok(inside(checker, body)?.abstracted(rigid, expected))
        })
    }

    /// Like [`Self::introduce`], for a value that is always made.
    pub(super) fn introduce_for(&mut self, expected: Ty, inside: impl FnOnce(&mut Self, Ty) -> Term) -> Term {
        let Ok(term) =
            self.introduce(expected, |checker, ty| Ok::<_, std::convert::Infallible>(inside(checker, ty)));
        term
    }

    /// The variables that a `{l}.` or `@a.` names, whether they are locations, and its body.
    pub(super) fn written_binders(expr: &Expr) -> Option<(Vec<LocBinder>, bool, &Expr)> {
        match &expr.without_parens().kind {
            ExprKind::LocAbs(binders, body) => Some((binders.clone(), true, body)),
            ExprKind::TyAbs(names, body) => {
                Some((names.iter().map(|&name| LocBinder { name, kind: None }).collect(), false, body))
            }
            _ => None,
        }
    }

    pub(super) fn bind_written(&mut self, written: &[LocBinder], are_locs: bool) -> Vec<Binder> {
        written
            .iter()
            .map(|&binder| if are_locs { self.bind_loc(binder) } else { self.bind_type(binder.name) })
            .collect()
    }

    /// How many of the leading quantifiers of `ty` are of this sort.
    fn count_of_sort(&self, ty: Ty, locs: bool) -> usize {
        self.types.quantifiers(ty).filter(|(binder, _)| binder.is_loc() == locs).count()
    }

    /// Whether `expr` is an abstraction that can bind quantifiers of `expected`.
    pub(super) fn abstracts(&self, expr: &Expr, expected: Ty) -> bool {
        Self::written_binders(expr)
            .is_some_and(|(written, locs, _)| written.len() <= self.count_of_sort(expected, locs))
    }

    /// `{l}. body` or `@a. body`
    pub(super) fn abstraction(&mut self, expr: &Expr, expected: Option<Ty>) -> Term {
        let Some((written, are_locs, body)) = Self::written_binders(expr) else {
            return Term::error(expr.span);
        };
        if !self.is_value(body.without_abstractions()) && Self::written_binders(body).is_none() {
            self.report(TypeError::AbstractionOverNonValue, body.span);
        }
        if let Some(expected) = expected.filter(|&expected| self.abstracts(expr, expected)) {
            return self.deeper(|checker| checker.bind_quantifiers(&written, are_locs, body, expected));
        }
        let (binders, body) =
            self.deeper(|checker| (checker.bind_written(&written, are_locs), checker.infer_as_written(body)));
        // Substitution would miss a variable that an unknown came to mention later.
        self.types.move_out(body.ty, self.level);
        let ty = self.types.quantified(&binders, body.ty);
        Term { span: expr.span, ..body.abstracted(binders, ty) }
    }

    /// Quantifiers of the other sort are stepped over. So is that of a signature's plain arrows, unless
    /// the abstraction has a variable to spare for it.
    fn bind_quantifiers(&mut self, written: &[LocBinder], are_locs: bool, body: &Expr, expected: Ty) -> Term {
        let inner =
            std::iter::successors(Self::written_binders(body), |inner| Self::written_binders(inner.2));
        let named = written.len() + inner.filter(|inner| inner.1).map(|inner| inner.0.len()).sum::<usize>();
        let skips_plain = named < self.count_of_sort(expected, true);
        let bound: Vec<usize> = (self.types.quantifiers(expected).enumerate())
            .filter(|(_, (binder, _))| binder.is_loc() == are_locs)
            .filter(|(_, (binder, _))| !skips_plain || self.types.variable(*binder).plain.is_none())
            .map(|(index, _)| index)
            .take(written.len())
            .collect();
        let mut rigid = Vec::new();
        let inside = self.open(expected, bound.last().map_or(0, |last| last + 1), &mut rigid);
        for (binder, index) in written.iter().zip(bound) {
            if let (Binder::Loc(var), Some(kind)) = (rigid[index], binder.kind)
                && self.types.loc_vars[var].kind.is_some_and(|expected| expected != kind)
            {
                let (name, other) =
                    (self.text(binder.name.symbol), self.types.variable(rigid[index]).origin());
                self.report(TypeError::KindsDiffer { name, kind, other }, binder.name.span);
            }
            self.bring_into_scope(binder.name, rigid[index]);
            self.types.rename(rigid[index], self.text(binder.name.symbol), binder.kind);
        }
        self.check(body, inside).abstracted(rigid, expected)
    }
}
