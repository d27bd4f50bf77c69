//! Operators. A chain may be of any length, so none becomes a term as deep as it is long.

use super::Checker;
use super::application::Input;
use super::error::TypeError;
use super::term::{Term, TermKind};
use crate::core::{Builtin, Prim};
use crate::syntax::ast::{Expr, Operation, Operator};
use crate::types::{Head, Instance, Node, Ty};
use crate::{Span, library};

/// A chain is nested the plain way up to this many operators.
const PLAIN_LENGTH: usize = 8;

impl Checker<'_> {
    pub(super) fn operators(
        &mut self,
        first: &Expr,
        rest: &[Operation],
        expected: Option<Ty>,
        span: Span,
    ) -> Term {
        let operands = || std::iter::once(first).chain(rest.iter().map(|next| &next.operand));
        match rest[0].operator {
            Operator::Assign => self.assignment(first, rest, span),
            Operator::Pipe => self.pipeline(first, rest, expected, span),
            Operator::Compare(_) | Operator::Arithmetic(_) => self.left_chain(first, rest, span),
            Operator::Cons => {
                let mut items: Vec<&Expr> = operands().collect();
                let tail = items.pop();
                self.list(&items, tail, expected, span)
            }
            Operator::Concat => self.append(&Vec::from_iter(operands()), expected),
            operator @ (Operator::And | Operator::Or) => {
                let terms = operands().map(|operand| self.check(operand, self.bool_ty)).collect();
                balanced(terms, &|left, right| {
                    let is_or = operator == Operator::Or;
                    let decided =
                        Term::new(TermKind::Construct(u32::from(is_or), Vec::new()), left.ty, left.span);
                    let (then, otherwise) = if is_or { (decided, right) } else { (right, decided) };
                    TermKind::If(vec![(left, then)], Box::new(otherwise))
                })
            }
        }
    }

    fn number(&mut self, operand: &Expr, operator: Span) -> Term {
        let term = self.infer(operand);
        let number = self.types.add(Node::Unknown { level: self.level, numeric: true });
        if self.types.unify(term.ty, number).is_ok() {
            return term;
        }
        let (ty, symbol) = (self.show(term.ty), self.sources.snippet(operator).to_owned());
        let advice = self.arithmetic_advice(term.ty, &symbol);
        self.fail(TypeError::NotANumber { ty, symbol, advice }, term.span)
    }

    pub(super) fn negation(&mut self, operand: &Expr, span: Span) -> Term {
        let operand = self.number(operand, Span { end: span.start + 1, ..span });
        Term { ty: operand.ty, kind: TermKind::Prim(Prim::Neg, vec![operand]), span }
    }

    fn left_chain(&mut self, first: &Expr, rest: &[Operation], span: Span) -> Term {
        let mut left = match rest[0].operator {
            Operator::Arithmetic(_) => self.number(first, rest[0].span),
            _ => self.infer(first),
        };
        let mut statements = Vec::new();
        for (index, next) in rest.iter().enumerate() {
            let (Operator::Compare(prim) | Operator::Arithmetic(prim)) = next.operator else { continue };
            if index % PLAIN_LENGTH == PLAIN_LENGTH - 1 {
                left = self.evaluate_now(left, &mut statements);
            }
            if prim == Prim::Rem && self.types.unify(left.ty, Ty::INT).is_err() {
                left = self.fail(TypeError::FloatRemainder, next.span);
            }
            let same = self.set_by(&left);
            let right = self.check(&next.operand, same);
            let ty = if prim.is_comparison() { self.bool_ty } else { left.ty };
            left = Term::new(TermKind::Prim(prim, vec![left, right]), ty, first.span.to(next.operand.span));
        }
        Term::block(statements, left, span)
    }

    fn pipeline(&mut self, first: &Expr, rest: &[Operation], expected: Option<Ty>, span: Span) -> Term {
        let mut statements = Vec::new();
        // A lambda has nothing to evaluate, and gains from being checked against the parameter.
        let mut input = match first.is_function() {
            true => Input::Value(first),
            false => {
                let value = self.elaborate(first, None);
                Input::Evaluated(self.evaluate_now(value, &mut statements))
            }
        };
        let (last, between) = (&rest[rest.len() - 1], &rest[..rest.len() - 1]);
        for stage in between {
            let value = self.application(&stage.operand, Some(input), None);
            input = Input::Evaluated(self.evaluate_now(value, &mut statements));
        }
        let result = self.application(&last.operand, Some(input), expected);
        Term::block(statements, result, span)
    }

    pub(super) fn dereference(&mut self, reference: &Expr, span: Span) -> Term {
        let reference = self.infer(reference);
        let function = self.operator_function(library::DEREFERENCE, Span { end: span.start + 1, ..span });
        self.access(function, reference, None, span)
    }

    /// Applies the function of `!` or `:=`. No polymorphic type argument is inferred, so the reference gives it.
    fn access(&mut self, mut function: Term, reference: Term, value: Option<Input>, span: Span) -> Term {
        if let Some((Head::Builtin(Builtin::Ref), &[location], &[content])) =
            self.types.as_applied(reference.ty)
            && self.types.has_quantifier(content)
        {
            function =
                self.instantiate_with(function, vec![Instance::Location(location), Instance::Ty(content)]);
        }
        self.apply(function, std::iter::once(Input::Evaluated(reference)).chain(value).collect(), None, span)
    }

    /// `a := b := c` evaluates `a`, `b` and `c`, and then assigns from the right.
    fn assignment(&mut self, first: &Expr, rest: &[Operation], span: Span) -> Term {
        let (mut statements, mut waiting, mut target) = (Vec::new(), Vec::new(), first);
        let (last, before) = (&rest[rest.len() - 1], &rest[..rest.len() - 1]);
        for next in before {
            let reference = self.infer(target);
            waiting.push((self.evaluate_now(reference, &mut statements), next.span));
            target = &next.operand;
        }
        let function = self.operator_function(library::ASSIGN, last.span);
        let target = self.infer(target);
        let mut result = self.access(function, target, Some(Input::Value(&last.operand)), span);
        for (reference, operator) in waiting.into_iter().rev() {
            let value = Input::Evaluated(self.evaluate_now(result, &mut statements));
            let function = self.operator_function(library::ASSIGN, operator);
            result = self.access(function, reference, Some(value), span);
        }
        Term::block(statements, result, span)
    }
}

/// Joins the operands of an associative operator, all of one type, in a tree of logarithmic depth.
pub(super) fn balanced(mut terms: Vec<Term>, join: &impl Fn(Term, Term) -> TermKind) -> Term {
    if terms.len() == 1 {
        return terms.remove(0);
    }
    let right = terms.split_off(if terms.len() <= PLAIN_LENGTH { 1 } else { terms.len() / 2 });
    let (left, right) = (balanced(terms, join), balanced(right, join));
    Term { ty: left.ty, span: left.span.to(right.span), kind: join(left, right) }
}
