//! Types.

use super::{Parsed, Parser};
use crate::Span;
use crate::core::LocKind;
use crate::syntax::ast::{self, LocBinder, Type, TypeKind};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let start = self.token().span;
        let kind = if let Some(loc) = self.location_prefix() {
            TypeKind::Located(loc, self.inner_type()?)
        } else if self.at(OpenBrace) {
            TypeKind::ForallLocs(self.location_binders()?, self.inner_type()?)
        } else if self.eat(Forall) {
            let names = self.lower_names("a type variable")?;
            self.expect(Dot)?;
            TypeKind::ForallTypes(names, self.inner_type()?)
        } else {
            let param = self.type_application()?;
            let Some(arrow) = self.arrow() else { return Ok(param) };
            TypeKind::Function(Box::new(param), arrow, self.inner_type()?)
        };
        Ok(Type { kind, span: self.since(start) })
    }

    fn inner_type(&mut self) -> Parsed<Box<Type>> {
        self.nested(Self::ty).map(Box::new)
    }

    fn arrow(&mut self) -> Option<ast::Arrow> {
        let span = self.token().span;
        let loc = match self.peek(0) {
            Arrow => None,
            LocatedArrow => Some(self.location_at(Span { start: span.start + 1, end: span.end - 2, ..span })),
            _ => return None,
        };
        Some(ast::Arrow { loc, span: self.advance() })
    }

    /// `{l1:static l2}.`
    pub(super) fn location_binders(&mut self) -> Parsed<Vec<LocBinder>> {
        let binders = self.enclosed(CloseBrace, |parser| {
            let mut binders = vec![parser.location_binder()?];
            while parser.peek(0).is_location() {
                binders.push(parser.location_binder()?);
            }
            Ok(binders)
        })?;
        self.expect(Dot)?;
        Ok(binders)
    }

    fn location_binder(&mut self) -> Parsed<LocBinder> {
        let name = self.name(Lower, "a location variable")?;
        if !self.eat(Colon) {
            return Ok(LocBinder { name, kind: None });
        }
        let kind = match self.text_at(self.position) {
            "static" => LocKind::Static,
            "dynamic" => LocKind::Dynamic,
            _ => return Err(self.unexpected("`static` or `dynamic`")),
        };
        self.advance();
        Ok(LocBinder { name, kind: Some(kind) })
    }

    fn type_application(&mut self) -> Parsed<Type> {
        if !self.at(Upper) {
            return self.type_atom();
        }
        let (path, _) = self.path(false);
        let locs = self.location_arguments().unwrap_or_default();
        Ok(Type { kind: TypeKind::Named(path, locs, self.type_atoms()?), span: self.since(path.span()) })
    }

    pub(super) fn type_atoms(&mut self) -> Parsed<Vec<Type>> {
        let mut atoms = Vec::new();
        while matches!(self.peek(0), Lower | Upper | OpenParen) {
            atoms.push(self.type_atom()?);
        }
        Ok(atoms)
    }

    pub(super) fn type_atom(&mut self) -> Parsed<Type> {
        let start = self.token().span;
        let kind = match self.peek(0) {
            Lower => TypeKind::Var(self.take_name()),
            Upper => TypeKind::Named(self.path(false).0, Vec::new(), Vec::new()),
            OpenParen => TypeKind::Tuple(self.comma_list(CloseParen, Self::ty)?),
            OpenBracket => return Err(self.unexpected("a type, such as `List Int`")),
            _ => return Err(self.unexpected("a type")),
        };
        Ok(Type { kind, span: self.since(start) })
    }
}
