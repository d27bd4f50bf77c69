//! What a `foreign` item has after its name: a type, and then `c "symbol"`, `js "file" "export"` or both.

use super::{Parsed, Parser};
use crate::core::{Foreign, JsExport, Literal, Quoted};
use crate::syntax::ast::{self, Binding, Expr, ExprKind, TypeKind};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn foreign_after_name(&mut self, binding: &mut Binding) -> Parsed<()> {
        binding.signature = Some(ast::Type { kind: TypeKind::Error, span: binding.name.span });
        if !self.eat(Colon) {
            return Err(self.unexpected("`:` and the foreign function's type"));
        }
        binding.signature = Some(self.ty()?);
        self.expect(Equal)?;
        let (start, mut foreign) = (self.token().span, Foreign { c: None, js: None });
        loop {
            if self.at_word("c") && foreign.c.is_none() {
                foreign.c = Some(self.quoted_after("the C function's name, in quotes")?);
            } else if self.at_word("js") && foreign.js.is_none() {
                let file = self.quoted_after("the module's file, in quotes")?;
                foreign.js = Some(JsExport { file, name: self.quoted("the export's name, in quotes")? });
            } else {
                return Err(
                    self.unexpected(r#"`c "symbol"` or `js "file.js" "export"`, at most one of each"#)
                );
            }
            if !self.eat(Comma) {
                break;
            }
        }
        binding.value =
            Expr { kind: ExprKind::Foreign(binding.name, Box::new(foreign)), span: self.since(start) };
        Ok(())
    }

    fn quoted_after(&mut self, what: &str) -> Parsed<Quoted> {
        self.advance();
        self.quoted(what)
    }

    fn quoted(&mut self, what: &str) -> Parsed<Quoted> {
        let span = self.token().span;
        if self.at(String)
            && let Literal::String(text) = self.literal(false)?
        {
            return Ok(Quoted { text: text.to_string(), span });
        }
        Err(self.unexpected(what))
    }
}
