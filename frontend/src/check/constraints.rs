//! Questions that wait until more is known about a type. Each is settled by the end of its top-level binding,
//! and no local binding is generalised over a type that one waits for.

use super::Checker;
use super::records::FieldAccess;
use super::unwrap::Unwrap;
use crate::Span;
use crate::core::Builtin;
use crate::types::{Head, Node, Ty};

#[derive(Clone, Copy)]
pub enum Constraint {
    Field(FieldAccess),
    Unwrap(Unwrap),
    /// The type of the operands of a `++`, with the span of the first.
    Appendable(Ty, Span),
    /// The type of a value in a string.
    Interpolated(Ty),
}

impl Constraint {
    fn types(self) -> Vec<Ty> {
        match self {
            Constraint::Field(FieldAccess { record, field, .. }) => vec![record, field],
            Constraint::Unwrap(Unwrap { value, content, block, .. }) => vec![value, content, block],
            Constraint::Appendable(ty, _) | Constraint::Interpolated(ty) => vec![ty],
        }
    }
}

impl Checker<'_> {
    pub(super) fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.types.node(ty), Node::Unknown { numeric: false, .. })
    }

    /// Settles the constraint at once, or else as soon as it can be.
    pub(super) fn constrain(&mut self, constraint: Constraint) {
        let is_settled = match constraint {
            Constraint::Field(access) => self.settle_field(access),
            Constraint::Unwrap(unwrap) => self.settle_unwrap(unwrap),
            Constraint::Appendable(ty, _) | Constraint::Interpolated(ty) if self.is_unknown(ty) => false,
            Constraint::Appendable(ty, span) => {
                self.require_appendable(ty, span);
                true
            }
            Constraint::Interpolated(_) => true,
        };
        self.pending.extend((!is_settled).then_some(constraint));
    }

    /// Settles what it can of the pending constraints, from this one on.
    pub(super) fn retry_constraints(&mut self, from: usize) {
        loop {
            let pending = self.pending.split_off(from);
            pending.iter().for_each(|&constraint| self.constrain(constraint));
            if self.pending.len() == from + pending.len() {
                return;
            }
        }
    }

    /// Keeps the types that these constraints wait for from being generalised at a deeper level.
    pub(super) fn keep_monomorphic(&mut self, from: usize) {
        let types: Vec<Ty> = self.pending[from..].iter().flat_map(|constraint| constraint.types()).collect();
        types.into_iter().for_each(|ty| self.types.move_out(ty, self.level));
    }

    /// Falls back on the defaults, and reports what has none.
    pub(super) fn finish_constraints(&mut self) {
        self.retry_constraints(0);
        let mut index = 0;
        while let Some(&constraint) = self.pending.get(index) {
            index += 1;
            if matches!(constraint, Constraint::Field(access) if self.assume_standard_owner(access)) {
                self.retry_constraints(0);
                index = 0;
            }
        }
        for constraint in std::mem::take(&mut self.pending) {
            match constraint {
                Constraint::Field(access) => self.unsettled_field(access),
                Constraint::Unwrap(unwrap) => self.unsettled_unwrap(unwrap),
                Constraint::Appendable(ty, operand) => {
                    let string = self.types.applied(Head::Builtin(Builtin::String), &[], &[]);
                    self.default_strings.insert(string, operand);
                    self.types.unify(ty, string).ok();
                }
                // If the type is generalised, that is reported when the string is lowered.
                Constraint::Interpolated(_) => {}
            }
        }
    }
}
