//! Patterns.

use super::{Parsed, Parser, trimmed};
use crate::core::Literal;
use crate::syntax::ast::{Name, Pattern, PatternKind};
use crate::syntax::error::{CommonMistake, SyntaxError};
use crate::syntax::token::TokenKind::*;

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let first = self.named_pattern()?;
        if !self.at(Bar) {
            return Ok(first);
        }
        let (start, mut alternatives) = (first.span, vec![first]);
        while self.eat(Bar) {
            alternatives.push(self.named_pattern()?);
        }
        Ok(Pattern { kind: PatternKind::Or(trimmed(alternatives)), span: self.since(start) })
    }

    fn at_named_pattern(&self) -> bool {
        self.at(Lower) && self.peek(1) == At
    }

    fn named_pattern(&mut self) -> Parsed<Pattern> {
        if !self.at_named_pattern() {
            let pattern = self.list_pattern()?;
            return match self.peek(0) {
                At => Err(self.mistake(CommonMistake::NotANameBeforeAt)),
                Lower if self.at_word("as") => Err(self.mistake(CommonMistake::AsPattern)),
                DotDot if matches!(pattern.kind, PatternKind::Literal(_)) => {
                    Err(self.mistake(CommonMistake::RangePattern))
                }
                _ => Ok(pattern),
            };
        }
        let (is_wildcard, name) = (self.at_word("_"), self.take_name());
        self.advance();
        let inner = self.nested(Self::named_pattern)?;
        let kind = if is_wildcard { inner.kind } else { PatternKind::Named(name, Box::new(inner)) };
        Ok(Pattern { kind, span: self.since(name.span) })
    }

    /// In `x :: rest @ y :: _`, the name is that of all to its right.
    fn list_pattern(&mut self) -> Parsed<Pattern> {
        let mut last = self.constructor_pattern()?;
        if !self.at(ColonColon) {
            return Ok(last);
        }
        let start = last.span;
        self.restoring_depth(|parser| {
            let mut items = Vec::new();
            while parser.eat(ColonColon) {
                parser.lengthen()?;
                let next = if parser.at_named_pattern() {
                    parser.named_pattern()
                } else {
                    parser.constructor_pattern()
                };
                items.push(std::mem::replace(&mut last, next?));
            }
            Ok(Pattern { kind: PatternKind::List(items, Some(Box::new(last))), span: parser.since(start) })
        })
    }

    fn constructor_pattern(&mut self) -> Parsed<Pattern> {
        let takes_fields = self.at(Upper);
        let mut pattern = self.pattern_atom()?;
        if takes_fields && let PatternKind::Constructor(_, fields) = &mut pattern.kind {
            while matches!(
                self.peek(0),
                Lower | Upper | Int | Float | String | StringStart | Minus | OpenParen | OpenBracket
            ) {
                fields.push(self.pattern_atom()?);
            }
            pattern.span = self.since(pattern.span);
        }
        Ok(pattern)
    }

    pub(super) fn pattern_atom(&mut self) -> Parsed<Pattern> {
        let start = self.token().span;
        let kind = match self.peek(0) {
            Lower if self.at_word("_") => {
                self.advance();
                PatternKind::Wildcard
            }
            Lower => PatternKind::Bind(self.take_name()),
            Int | Float | String => PatternKind::Literal(self.literal(false)?),
            StringStart => return Err(self.fail(SyntaxError::InterpolationInPattern, start)),
            Minus if matches!(self.peek(1), Int | Float) => {
                self.advance();
                PatternKind::Literal(self.literal(true)?)
            }
            Upper => match (self.path(false).0, self.peek(0)) {
                (path, OpenBrace) => {
                    PatternKind::Record(path, self.comma_list(CloseBrace, Self::field_pattern)?)
                }
                (path, _) => PatternKind::Constructor(path, Vec::new()),
            },
            OpenBracket => {
                let items = self.comma_list(CloseBracket, |parser| {
                    let item = parser.pattern()?;
                    parser.lengthen().map(|()| item)
                });
                PatternKind::List(items?, None)
            }
            OpenParen => {
                match <[Pattern; 1]>::try_from(self.comma_list(CloseParen, Self::annotated_pattern)?) {
                    Ok([only]) => return Ok(only),
                    Err(items) if items.is_empty() => PatternKind::Literal(Literal::Unit),
                    Err(items) => PatternKind::Tuple(items),
                }
            }
            _ => return Err(self.not_a_name("a pattern")),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    pub(super) fn annotated_pattern(&mut self) -> Parsed<Pattern> {
        let pattern = self.pattern()?;
        if !self.eat(Colon) {
            return Ok(pattern);
        }
        let ty = self.ty()?;
        Ok(Pattern {
            span: self.since(pattern.span),
            kind: PatternKind::Annotated(Box::new(pattern), Box::new(ty)),
        })
    }

    fn field_pattern(&mut self) -> Parsed<(Name, Pattern)> {
        let label = self.name(Lower, "a field's name")?;
        if self.eat(Equal) {
            return Ok((label, self.pattern()?));
        }
        Ok((label, Pattern { kind: PatternKind::Bind(self.name_at(label.span)), span: label.span }))
    }
}
