//! Interpolation, and `++`, which joins strings unless something says that its operands are lists.

use super::Checker;
use super::constraints::Constraint;
use super::error::TypeError;
use super::operators::balanced;
use super::term::{Term, TermKind};
use crate::Span;
use crate::core::Builtin;
use crate::syntax::ast::Expr;
use crate::types::{Head, Ty};

impl Checker<'_> {
    pub(super) fn interpolation(&mut self, parts: &[Expr], span: Span) -> Term {
        let part = |part: &Expr| {
            let value = self.infer(part);
            self.constrain(Constraint::Interpolated(value.ty));
            Term::new(TermKind::Interpolated(Box::new(value)), Ty::STRING, part.span)
        };
        Term { span, ..joined(parts.iter().map(part).collect()) }
    }

    pub(super) fn append(&mut self, operands: &[&Expr], expected: Option<Ty>) -> Term {
        let mut ty = expected.filter(|&ty| self.is_appendable(ty)).unwrap_or_else(|| self.unknown());
        let mut terms = Vec::new();
        for operand in operands {
            let was_unknown = self.is_unknown(ty);
            // An unknown could not stand for a list of polymorphic values, so the first operand gives its own type.
            let term = self.check_or_infer(operand, (!was_unknown || !terms.is_empty()).then_some(ty));
            ty = if was_unknown { term.ty } else { ty };
            if was_unknown && !self.is_unknown(ty) {
                ty = if self.require_appendable(ty, operand.span) { self.set_by(&term) } else { Ty::ERROR };
            }
            terms.push(term);
        }
        self.constrain(Constraint::Appendable(ty, operands[0].span));
        Term { ty, ..joined(terms) }
    }

    pub(super) fn is_appendable(&self, ty: Ty) -> bool {
        match self.types.head(ty) {
            Some(Head::Data(data)) => self.program.predefined_data("List") == Some(data),
            head => head == Some(Head::Builtin(Builtin::String)),
        }
    }

    pub(super) fn require_appendable(&mut self, ty: Ty, operand: Span) -> bool {
        let fits = self.is_appendable(ty) || self.types.is_error(ty);
        if !fits {
            let advice = self.character_advice(ty, operand);
            self.report(TypeError::NotAppendable { ty: self.show(ty), advice }, operand);
        }
        fits
    }
}

fn joined(terms: Vec<Term>) -> Term {
    balanced(terms, &|left, right| TermKind::Append(Box::new([left, right])))
}
