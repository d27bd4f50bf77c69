//! Lambdas, and the functions that stand for primitives.

use super::Checker;
use super::annotations::Unbound;
use super::error::TypeError;
use super::term::{Term, TermKind};
use crate::Span;
use crate::core::Prim;
use crate::syntax::ast::{self, Expr, ExprKind, Pattern, PatternKind};
use crate::types::Ty;

impl Checker<'_> {
    /// `\x y. body` is `\x. \y. body`. The term has the expected type, if there is one.
    pub(super) fn lambda(
        &mut self,
        loc: Option<&ast::Loc>,
        params: &[Pattern],
        body: &Expr,
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        match (params, expected) {
            ([], Some(expected)) => self.check(body, expected),
            ([], None) => self.infer_as_written(body),
            (_, Some(expected)) if self.types.is_quantified(expected) => self
                .introduce_for(expected, |checker, expected| {
                    checker.lambda(loc, params, body, Some(expected), span)
                }),
            (_, Some(expected)) => {
                let term =
                    self.scoped(|checker| checker.first_parameter(loc, params, body, Some(expected), span));
                self.fit(term, expected)
            }
            (_, None) => self.scoped(|checker| checker.first_parameter(loc, params, body, None, span)),
        }
    }

    /// What is written wins over what is expected. If they disagree, the caller's fit reports or coerces.
    fn first_parameter(
        &mut self,
        loc: Option<&ast::Loc>,
        params: &[Pattern],
        body: &Expr,
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let wanted = expected.and_then(|expected| self.types.as_function(expected));
        let location = match (loc, wanted) {
            (Some(loc), _) => self.location(loc),
            (None, Some(wanted)) => wanted.location,
            (None, None) => self.unknown_location(span),
        };
        self.types.note_occurrence(location, self.occurrence(span));
        let (pattern, param) = match (&params[0].kind, wanted) {
            (PatternKind::Annotated(inner, written), _) => {
                (&**inner, self.written_type(written, Unbound::Infer))
            }
            (_, Some(wanted)) => (&params[0], wanted.param),
            (_, None) => (&params[0], self.unknown()),
        };
        if let Some(wanted) = wanted {
            self.types.unify_locations(location, wanted.location).ok();
            self.types.unify(param, wanted.param).ok();
        }
        let outer = self.region;
        self.region = self.types.add_region(location, outer);
        let pattern = self.pattern(pattern, param);
        let result = match (wanted, expected) {
            (Some(wanted), _) => Some(wanted.result),
            (None, Some(expected)) if self.types.is_error(expected) => Some(expected),
            (None, Some(_)) => Some(self.unknown()),
            (None, None) => None,
        };
        let rest = params.get(1).map_or(span, |next| next.span.to(span));
        let body = self.lambda(loc, &params[1..], body, result, rest);
        self.region = outer;
        let ty = self.types.function(param, location, body.ty);
        Term::new(TermKind::Lambda(location, pattern, Box::new(body)), ty, span)
    }

    /// All that can be told about a recursive binding's type before its body is checked.
    pub(super) fn skeleton(&mut self, expr: &Expr) -> Ty {
        self.scoped(|checker| {
            if let Some((written, are_locs, body)) = Self::written_binders(expr) {
                let binders = checker.bind_written(&written, are_locs);
                let body = checker.skeleton(body);
                return checker.types.quantified(&binders, body);
            }
            let ExprKind::Lambda(loc, params, body) = &expr.without_parens().kind else {
                return checker.unknown();
            };
            let mut arrows = Vec::new();
            for param in params {
                let ty = match &param.kind {
                    PatternKind::Annotated(_, written) => checker.written_type(written, Unbound::Infer),
                    _ => checker.unknown(),
                };
                let location = match loc {
                    Some(loc) => checker.location(loc),
                    None => checker.unknown_location(param.span.after()),
                };
                arrows.push((ty, location));
            }
            let result = checker.skeleton(body);
            arrows
                .into_iter()
                .rfold(result, |result, (param, location)| checker.types.function(param, location, result))
        })
    }

    /// `%name` is the lambda around the primitive, with the type that its signature says.
    pub(super) fn primitive(&mut self, prim: Prim, expected: Option<Ty>, span: Span) -> Term {
        let mut ty = expected.unwrap_or_default();
        let (mut params, mut arguments) = (Vec::new(), Vec::new());
        for _ in 0..prim.arity() {
            let Some(function) = self.types.as_function(ty) else {
                return self.fail(TypeError::PrimitiveArity(prim), span);
            };
            let (param, argument) = self.temporary(function.param, span);
            params.push((function.location, param));
            arguments.push(argument);
            ty = function.result;
        }
        let body = Term::new(TermKind::Prim(prim, arguments), ty, span);
        params.into_iter().rfold(body, |body, (location, param)| self.lambda_term(location, param, body))
    }
}
