//! Operators and fields as functions. `(+)` and `(.name)` become the lambdas that they stand for.

use super::operators::operator;
use super::{Parsed, Parser};
use crate::Span;
use crate::syntax::ast::{Expr, ExprKind, Name, Operation, Operator, Path, Pattern, PatternKind};
use crate::syntax::error::CommonMistake;
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    /// The function that comes next, just inside a parenthesis, if one does.
    pub(super) fn section(&mut self) -> Parsed<Option<Expr>> {
        let (span, stands_alone) = (self.token().span, self.peek(1) == CloseParen);
        let (params, body) = match (self.peek(0), operator(self.peek(0))) {
            (_, Some((Operator::And | Operator::Or, _))) => {
                return Err(self.mistake(CommonMistake::LazySection));
            }
            (_, Some((operator, _))) if stands_alone => {
                self.advance();
                let ((left, first), (right, operand)) =
                    (self.parameter("left", span), self.parameter("right", span));
                let operation = Operation { operator, span, operand };
                (vec![left, right], ExprKind::Operators(Box::new(first), vec![operation]))
            }
            (Bang, _) if stands_alone => {
                self.advance();
                let (param, reference) = self.parameter("reference", span);
                (vec![param], ExprKind::Deref(Box::new(reference)))
            }
            (Dot, _) => {
                let (param, mut record) = self.parameter("record", span);
                while self.eat(Dot) {
                    self.lengthen()?;
                    let kind = ExprKind::Field(Box::new(record), self.name(Lower, "a field's name")?);
                    record = Expr { kind, span: self.since(span) };
                }
                (vec![param], record.kind)
            }
            (Minus, _) | (_, None) => return Ok(None),
            (Percent, _) if self.library => return Ok(None),
            (_, Some(_)) => return Err(self.mistake(CommonMistake::HalfSection)),
        };
        let span = self.since(span);
        Ok(Some(Expr { kind: ExprKind::Lambda(None, params, Box::new(Expr { kind: body, span })), span }))
    }

    /// A parameter and a mention of it. Their names have empty spans, since the source does not have them.
    fn parameter(&mut self, text: &str, span: Span) -> (Pattern, Expr) {
        let (symbol, nowhere) = (self.symbols.intern(text), Span { end: span.start, ..span });
        let mut name = || Name { symbol, span: nowhere, id: self.symbols.occurrences.push(nowhere) };
        let pattern = Pattern { kind: PatternKind::Bind(name()), span };
        (pattern, Expr { kind: ExprKind::Var(Path { module: None, name: name() }), span })
    }
}
