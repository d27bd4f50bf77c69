//! In a session's input, an expression is an item: a binding whose name has an empty span.

use super::{Parsed, Parser};
use crate::Span;
use crate::syntax::ast::{Binding, BindingKind, ItemKind, Name};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    /// `let x = 1` and `f x = 1` count, so that their errors say how to write them.
    pub(super) fn at_definition(&self) -> bool {
        let words = (0..).take_while(|&ahead| self.peek(ahead) == Lower).count();
        self.looks_like_item(self.position)
            || matches!(self.peek(0), Data | Type | Import)
            || self.at(Let) && self.peek(1) != OpenBrace
            || words > 0 && matches!(self.peek(words), Equal | Colon)
    }

    /// The input's last expression is called `it`.
    pub(super) fn expression_item(&mut self, item: &mut Option<ItemKind>) -> Parsed<()> {
        let value = self.expr()?;
        let is_last = self.peek(usize::from(self.at(Semicolon))) == EndOfFile;
        let span = Span { end: value.span.start, ..value.span };
        let symbol = self.symbols.intern(if is_last { "it" } else { "_" });
        let name = Name { symbol, span, id: self.symbols.occurrences.push(span) };
        *item = Some(ItemKind::Binding(BindingKind::Plain, Binding { name, signature: None, value }));
        Ok(())
    }
}
