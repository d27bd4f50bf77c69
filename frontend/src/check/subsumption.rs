//! Makes a term fit the type that is expected of it.
//!
//! Where two function types differ only in inner quantifiers, or with `--coerce` in locations, the term is
//! wrapped in a lambda of the expected type: the paper's η-coercion.

use super::Checker;
use super::error::TypeError;
use super::term::{Term, TermKind};
use crate::types::{Conflict, Function, Ty};

impl Checker<'_> {
    /// `expected` has no leading quantifier.
    pub(super) fn fit(&mut self, term: Term, expected: Ty) -> Term {
        if term.ty == expected {
            return term;
        }
        let term = self.instantiate(term);
        let (found, span) = (term.ty, term.span);
        self.coerce(term, expected, false).unwrap_or_else(|conflict| {
            self.mismatch(found, expected, conflict, span);
            Term::new(TermKind::Error, expected, span)
        })
    }

    /// A term that is no value cannot be abstracted, so it must have the quantifiers already.
    pub(super) fn fit_non_value(&mut self, term: Term, expected: Ty) -> Term {
        let (found, span) = (term.ty, term.span);
        self.coerce(term, expected, false).unwrap_or_else(|conflict| {
            if self.types.is_quantified(found) {
                self.mismatch(found, expected, conflict, span);
            } else {
                let (expected, origin) = (self.show(expected), self.origin(expected));
                self.report(TypeError::PolymorphicNonValue { expected, origin }, span);
            }
            Term::new(TermKind::Error, expected, span)
        })
    }

    fn coerce(&mut self, term: Term, expected: Ty, is_value: bool) -> Result<Term, Conflict> {
        let wanted = self.types.quantifiers(expected).count();
        if wanted > 0 && is_value {
            return self.introduce(expected, |checker, expected| checker.coerce(term, expected, true));
        }
        let surplus = self.types.quantifiers(term.ty).count().saturating_sub(wanted);
        let term = self.instantiate_leading(term, surplus);
        let Err(conflict) = self.types.unify(term.ty, expected) else {
            return Ok(Term { ty: expected, ..term });
        };
        let may_wrap = match conflict {
            Conflict::Locations(..) => self.options.coerce,
            Conflict::Shapes(one, other) => self.types.is_quantified(one) || self.types.is_quantified(other),
            Conflict::Polymorphic => true,
            Conflict::NotNumber | Conflict::Infinite | Conflict::Escapes(_) => false,
        };
        match (self.types.as_function(term.ty), self.types.as_function(expected)) {
            (Some(found), Some(wanted)) if may_wrap => self.wrap(term, found, wanted).map_err(|_| conflict),
            _ => Err(conflict),
        }
    }

    /// `\wanted: y. function y`, with the argument and the result coerced in turn.
    fn wrap(&mut self, function: Term, found: Function, wanted: Function) -> Result<Term, Conflict> {
        match self.types.unify_locations(found.location, wanted.location) {
            Err(conflict) if !self.options.coerce => return Err(conflict),
            _ => {}
        }
        let span = function.span;
        let (captured, callee) = self.temporary(function.ty, span);
        let (param, argument) = self.temporary(wanted.param, span);
        let argument = self.coerce(argument, found.param, true)?;
        let result = self.coerce(callee.applied(argument, found.result, span), wanted.result, false)?;
        let lambda = self.lambda_term(wanted.location, param, result);
        Ok(Term {
            ty: lambda.ty,
            kind: TermKind::Closure(vec![(captured, function)], Box::new(lambda)),
            span,
        })
    }
}
