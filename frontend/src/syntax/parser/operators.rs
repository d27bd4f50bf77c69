//! Operators, by precedence climbing. A run of operators of one precedence becomes one flat node.

use super::{Parsed, Parser, trimmed};
use crate::core::Prim;
use crate::syntax::ast::{Expr, ExprKind, Operation, Operator};
use crate::syntax::error::CommonMistake;
use crate::syntax::token::TokenKind::{self, *};

/// The operator and its precedence, where a higher one binds tighter.
pub(super) fn operator(kind: TokenKind) -> Option<(Operator, u8)> {
    Some(match kind {
        Assign => (Operator::Assign, 1),
        Pipe => (Operator::Pipe, 2),
        Or => (Operator::Or, 3),
        And => (Operator::And, 4),
        EqualEqual => (Operator::Compare(Prim::Eq), 5),
        NotEqual => (Operator::Compare(Prim::Ne), 5),
        Less => (Operator::Compare(Prim::Lt), 6),
        LessEqual => (Operator::Compare(Prim::Le), 6),
        Greater => (Operator::Compare(Prim::Gt), 6),
        GreaterEqual => (Operator::Compare(Prim::Ge), 6),
        ColonColon => (Operator::Cons, 7),
        PlusPlus => (Operator::Concat, 7),
        Plus => (Operator::Arithmetic(Prim::Add), 8),
        Minus => (Operator::Arithmetic(Prim::Sub), 8),
        Star => (Operator::Arithmetic(Prim::Mul), 9),
        Slash => (Operator::Arithmetic(Prim::Div), 9),
        Percent => (Operator::Arithmetic(Prim::Rem), 9),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        self.operators_above(0)
    }

    fn operators_above(&mut self, floor: u8) -> Parsed<Expr> {
        let mut left = self.unary()?;
        while let Some((_, precedence)) = operator(self.peek(0)).filter(|&(_, precedence)| precedence > floor)
        {
            left = self.chain(left, precedence)?;
        }
        Ok(left)
    }

    fn chain(&mut self, first: Expr, precedence: u8) -> Parsed<Expr> {
        let mut rest: Vec<Operation> = Vec::with_capacity(1);
        while let Some((operator, _)) = operator(self.peek(0)).filter(|&(_, next)| next == precedence) {
            let regroups = |last: &mut Operation| {
                matches!(operator, Operator::Cons | Operator::Concat) && last.operator != operator
            };
            if let Some(last) = rest.pop_if(regroups) {
                let operand = self.linked(|parser| parser.chain(last.operand, precedence))?;
                rest.push(Operation { operand, ..last });
            } else {
                if self.peek(1) == CloseParen {
                    return Err(self.mistake(CommonMistake::HalfSection));
                }
                let span = self.advance();
                rest.push(Operation { operator, span, operand: self.operators_above(precedence)? });
            }
        }
        Ok(Expr { span: self.since(first.span), kind: ExprKind::Operators(Box::new(first), trimmed(rest)) })
    }

    fn unary(&mut self) -> Parsed<Expr> {
        if !self.at(Minus) {
            return self.operand();
        }
        let start = self.advance();
        let kind = match self.peek(0) {
            Int | Float => ExprKind::Literal(self.literal(true)?),
            _ => ExprKind::Negate(Box::new(self.linked(Self::unary)?)),
        };
        Ok(Expr { kind, span: self.since(start) })
    }
}
