//! `test "name" = e`, which becomes a binding of a function that no other item can name.

use super::{Parsed, Parser};
use crate::Span;
use crate::core::{Literal, Tier};
use crate::syntax::ast::{
    Binding, BindingKind, Expr, ExprKind, ItemKind, Loc, Pattern, PatternKind, Statement,
};
use crate::syntax::error::SyntaxError;
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn test(&mut self, public: bool, item: &mut Option<ItemKind>) -> Parsed<()> {
        let keyword = self.advance();
        if public {
            return Err(self.fail(SyntaxError::PublicTest, keyword));
        }
        if self.at(StringStart) {
            return Err(self.fail(SyntaxError::InterpolatedTestName, self.token().span));
        }
        let name = self.name_at(self.token().span);
        self.literal(false)?;
        self.expect(Equal)?;
        let body = self.expr()?;
        let (span, nowhere) = (keyword.to(body.span), Span { end: keyword.start, ..keyword });
        let unit = Expr { kind: ExprKind::Literal(Literal::Unit), span: nowhere };
        let block = Expr { kind: ExprKind::Block(vec![Statement::Effect(body)], Box::new(unit)), span };
        let param = Pattern { kind: PatternKind::Literal(Literal::Unit), span: nowhere };
        let kind = ExprKind::Lambda(Some(Loc::Tier(Tier::Client, keyword)), vec![param], Box::new(block));
        let binding = Binding { name, signature: None, value: Expr { kind, span } };
        *item = Some(ItemKind::Binding(BindingKind::Test, binding));
        Ok(())
    }
}
