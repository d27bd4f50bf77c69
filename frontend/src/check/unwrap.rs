//! `let?`, which takes an `Option` or a `Result` apart, and leaves its block with a `None` or an `Err`.

use super::Checker;
use super::constraints::Constraint;
use super::error::TypeError;
use super::term::Statement;
use crate::Span;
use crate::core::DataId;
use crate::syntax::ast::{Expr, Pattern};
use crate::types::{Head, Printer, Ty};

/// The types of the right side, of what the pattern meets, and of the block.
#[derive(Clone, Copy)]
pub struct Unwrap {
    pub value: Ty,
    pub content: Ty,
    pub block: Ty,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn unwrap(&mut self, pattern: &Pattern, value: &Expr, block: Ty) -> Statement {
        let value = self.infer(value);
        let content = match self.as_fallible(value.ty) {
            Some((_, arguments)) => arguments[0],
            None => self.unknown(),
        };
        self.constrain(Constraint::Unwrap(Unwrap { value: value.ty, content, block, span: value.span }));
        Statement::Unwrap(self.pattern(pattern, content), value)
    }

    /// `Option` or `Result`, with its arguments.
    fn as_fallible(&self, ty: Ty) -> Option<(DataId, Vec<Ty>)> {
        let (Head::Data(data), _, arguments) = self.types.as_applied(ty)? else { return None };
        let is_fallible =
            ["Option", "Result"].iter().any(|name| self.program.predefined_data(name) == Some(data));
        is_fallible.then(|| (data, arguments.to_vec()))
    }

    /// The same `Option` or `Result`, with another content.
    fn holding(&mut self, (data, mut arguments): (DataId, Vec<Ty>), content: Ty) -> Ty {
        arguments[0] = content;
        self.types.applied(Head::Data(data), &[], &arguments)
    }

    /// Does nothing if neither the value's type nor the block's is known yet.
    pub(super) fn settle_unwrap(&mut self, Unwrap { value, content, block, span }: Unwrap) -> bool {
        let of_block = self.as_fallible(block);
        let fallible = match self.as_fallible(value) {
            None if self.is_unknown(value) && self.is_unknown(block) => return false,
            None if self.is_unknown(value) => of_block.clone(),
            fallible => fallible,
        };
        let fits = fallible.clone().is_some_and(|fallible| {
            let result = of_block.map_or_else(|| self.unknown(), |(_, arguments)| arguments[0]);
            let (wanted, left_with) =
                (self.holding(fallible.clone(), content), self.holding(fallible, result));
            self.require(value, wanted, span);
            self.types.origins[left_with] = Some(span);
            self.types.unify(left_with, block).is_ok()
        });
        if fits {
            return true;
        }
        if fallible.is_none() {
            self.types.unify(content, Ty::ERROR).ok();
        }
        if self.types.is_error(value) || self.types.is_error(block) {
            self.failed = true;
        } else if fallible.is_none() && !self.is_unknown(value) {
            self.report(TypeError::NothingToUnwrap(self.show(value)), span);
        } else {
            let mut printer = Printer::new(&self.types, self.program, &[value, block]);
            let [value_is_result, block_is_result] =
                [value, block].map(|ty| self.as_fallible(ty).map(|(_, arguments)| arguments.len() == 2));
            let (value, origin, block) = (printer.ty(value), self.origin(block), printer.ty(block));
            self.report(
                TypeError::CannotLeaveBlock { value, block, origin, value_is_result, block_is_result },
                span,
            );
        }
        true
    }

    pub(super) fn unsettled_unwrap(&mut self, unwrap: Unwrap) {
        if !self.failed {
            self.report(TypeError::AmbiguousUnwrap, unwrap.span);
        }
    }
}
