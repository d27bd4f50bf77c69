//! The two directions of checking, and the forms that need no file of their own.

use super::Checker;
use super::error::TypeError;
use super::term::{Arm, Term, TermKind};
use crate::Span;
use crate::core::Literal;
use crate::resolve::Resolution;
use crate::syntax::ast::{self, Expr, ExprKind, Path};
use crate::types::{Head, Ty};

impl Checker<'_> {
    /// The term has exactly the expected type.
    pub(super) fn check(&mut self, expr: &Expr, expected: Ty) -> Term {
        let expr = expr.without_parens();
        if matches!(expr.kind, ExprKind::Block(..) | ExprKind::If(..) | ExprKind::Case(..)) {
            return self.elaborate(expr, Some(expected));
        }
        if !self.types.is_quantified(expected) {
            let term = self.elaborate(expr, Some(expected));
            return self.fit(term, expected);
        }
        if self.abstracts(expr, expected) {
            return self.abstraction(expr, Some(expected));
        }
        if self.is_value(expr) {
            return self.introduce_for(expected, |checker, expected| checker.check(expr, expected));
        }
        let term = self.elaborate(expr, None);
        self.fit_non_value(term, expected)
    }

    /// The term's type has no leading quantifier.
    pub(super) fn infer(&mut self, expr: &Expr) -> Term {
        let term = self.elaborate(expr, None);
        self.instantiate(term)
    }

    /// Keeps only the quantifiers that the expression itself writes.
    pub(super) fn infer_as_written(&mut self, expr: &Expr) -> Term {
        match expr.without_parens().kind {
            ExprKind::LocAbs(..) | ExprKind::TyAbs(..) | ExprKind::Annotated(..) => {
                self.elaborate(expr, None)
            }
            _ => self.infer(expr),
        }
    }

    pub(super) fn check_or_infer(&mut self, expr: &Expr, expected: Option<Ty>) -> Term {
        match expected {
            Some(expected) => self.check(expr, expected),
            None => self.infer(expr),
        }
    }

    /// Uses the expected type where it helps, but leaves it to the caller to make the term fit.
    pub(super) fn elaborate(&mut self, expr: &Expr, expected: Option<Ty>) -> Term {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Error | ExprKind::NewTable => Term::error(span),
            ExprKind::Var(path) => self.variable_term(path),
            ExprKind::Literal(literal) => {
                Term::new(TermKind::Literal(literal.clone()), literal_type(literal), span)
            }
            ExprKind::Interpolation(parts) => self.interpolation(parts, span),
            ExprKind::Primitive(prim) => self.primitive(*prim, expected, span),
            ExprKind::Foreign(name, _) => self.foreign(*name, expected, span),
            ExprKind::Parens(inner) => self.elaborate(inner, expected),
            ExprKind::Tuple(items) => self.tuple(items, expected, span),
            ExprKind::List(items) => self.list(&Vec::from_iter(items), None, expected, span),
            ExprKind::Annotated(inner, written) => {
                let ty = self.annotation(written);
                self.check_against_signature(inner, ty, written.span)
            }
            ExprKind::Lambda(loc, params, body) => self.lambda(loc.as_ref(), params, body, expected, span),
            ExprKind::LocAbs(..) | ExprKind::TyAbs(..) => self.abstraction(expr, None),
            ExprKind::Constructor(_) | ExprKind::Apply(..) => self.application(expr, None, expected),
            ExprKind::Block(statements, result) => self.block(statements, result, expected, span),
            ExprKind::If(branches, Some(otherwise)) => self.conditional(branches, otherwise, expected, span),
            ExprKind::If(branches, None) => self.conditional_without_else(branches, expected, span),
            ExprKind::Case(scrutinee, arms) => self.case(scrutinee, arms, expected, span),
            ExprKind::Operators(first, rest) => self.operators(first, rest, expected, span),
            ExprKind::Negate(operand) => self.negation(operand, span),
            ExprKind::Deref(reference) => self.dereference(reference, span),
            ExprKind::Record(path, fields) => self.record(path, fields, expected, span),
            ExprKind::Field(record, label) => self.field(record, *label, span),
            ExprKind::With(record, fields) => self.update(record, fields, expected, span),
        }
    }

    /// The signature's variables scope over the expression.
    pub(super) fn check_against_signature(&mut self, expr: &Expr, ty: Ty, signature: Span) -> Term {
        self.scoped(|checker| {
            checker.scope.signatures.push(signature);
            checker.check(expr, ty)
        })
    }

    fn variable_term(&mut self, path: &Path) -> Term {
        let (kind, ty) = match self.program.resolution(path) {
            Resolution::Local(local) if self.inferring.contains(&local) => {
                (TermKind::Itself(local), self.locals[local].ty)
            }
            Resolution::Local(local) => (TermKind::Local(local), self.locals[local].ty),
            Resolution::Global(global) => {
                if self.program.is_predefined(global, "try") {
                    self.try_regions.push(self.region);
                }
                (TermKind::Global(global), self.global_types[global])
            }
            _ => (TermKind::Error, Ty::ERROR),
        };
        self.note_name(path.name.span, ty);
        Term::new(kind, ty, path.span())
    }

    fn tuple(&mut self, items: &[Expr], expected: Option<Ty>, span: Span) -> Term {
        let terms: Vec<Term> = match expected.and_then(|expected| self.types.as_applied(expected)) {
            Some((Head::Tuple, _, types)) if types.len() == items.len() => {
                let types = types.to_vec();
                items.iter().zip(types).map(|(item, ty)| self.check(item, ty)).collect()
            }
            _ if expected.is_some() => items.iter().map(|item| self.infer(item)).collect(),
            _ => items.iter().map(|item| self.infer_as_written(item)).collect(),
        };
        let types: Vec<Ty> = terms.iter().map(|term| term.ty).collect();
        Term::new(TermKind::Tuple(terms), self.types.applied(Head::Tuple, &[], &types), span)
    }

    /// With nothing expected, the first branch sets the type of the others.
    fn branch(&mut self, result: &Expr, ty: &mut Option<Ty>) -> Term {
        let term = self.check_or_infer(result, *ty);
        ty.get_or_insert_with(|| self.set_by(&term));
        term
    }

    fn conditional(
        &mut self,
        branches: &[(Expr, Expr)],
        otherwise: &Expr,
        mut ty: Option<Ty>,
        span: Span,
    ) -> Term {
        let branches = (branches.iter())
            .map(|(condition, result)| (self.check(condition, self.bool_ty), self.branch(result, &mut ty)))
            .collect();
        let otherwise = self.branch(otherwise, &mut ty);
        Term::new(TermKind::If(branches, Box::new(otherwise)), ty.unwrap_or_default(), span)
    }

    /// It is `Unit`. If a branch or its place needs another type, the mistake is that the `else` is missing.
    fn conditional_without_else(
        &mut self,
        branches: &[(Expr, Expr)],
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let branches: Vec<(Term, Term)> = (branches.iter())
            .map(|(condition, result)| (self.check(condition, self.bool_ty), self.infer(result)))
            .collect();
        let results = branches.iter().map(|(_, result)| (result.ty, Some(result.span)));
        let mut types = results.chain(expected.map(|ty| (ty, None)));
        if let Some((ty, branch)) = types.find(|&(ty, _)| self.types.unify(ty, Ty::UNIT).is_err()) {
            let keyword = Span { end: span.start + 2, ..span };
            return self.fail(TypeError::MissingElse { ty: self.show(ty), branch }, keyword);
        }
        let nothing = Term::new(TermKind::Literal(Literal::Unit), Ty::UNIT, span);
        Term::new(TermKind::If(branches, Box::new(nothing)), Ty::UNIT, span)
    }

    fn case(&mut self, scrutinee: &Expr, arms: &[ast::Arm], mut ty: Option<Ty>, span: Span) -> Term {
        let scrutinee = self.infer(scrutinee);
        let arm = |arm: &ast::Arm| {
            self.scoped(|checker| Arm {
                pattern: checker.pattern(&arm.pattern, scrutinee.ty),
                guard: arm.guard.as_ref().map(|guard| checker.check(guard, checker.bool_ty)),
                body: checker.branch(&arm.body, &mut ty),
            })
        };
        let arms = arms.iter().map(arm).collect();
        Term::new(TermKind::Case(Box::new(scrutinee), arms), ty.unwrap_or_default(), span)
    }
}

pub(super) fn literal_type(literal: &Literal) -> Ty {
    match literal {
        Literal::Unit => Ty::UNIT,
        Literal::Int(_) => Ty::INT,
        Literal::Float(_) => Ty::FLOAT,
        Literal::String(_) => Ty::STRING,
    }
}
