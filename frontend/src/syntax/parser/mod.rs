//! A recursive-descent parser. This file has the cursor that the rules in its neighbours share.

mod expressions;
mod foreign;
mod inputs;
mod items;
mod operators;
mod patterns;
mod records;
mod recovery;
mod sections;
mod test_items;
mod types;

use rustc_hash::FxHashSet;

use super::ast::{Loc, Module, Name, Path};
use super::error::SyntaxError;
use super::token::{Token, TokenKind};
use super::{lex, literal};
use crate::core::{Literal, Tier};
use crate::report::Reports;
use crate::symbol::Symbols;
use crate::{FileId, Sources, Span};

pub fn parse(
    sources: &Sources,
    file: FileId,
    max_nesting: usize,
    symbols: &mut Symbols,
    reports: &mut Reports,
) -> Module {
    let text = sources.text(file);
    let tokens = lex(file, text, reports).tokens;
    let mut parser = Parser {
        text,
        lone_fields: records::lone_fields(text, &tokens),
        tokens,
        position: 0,
        library: sources.is_library(file),
        is_input: sources.is_input(file),
        max_nesting,
        depth: Depth::default(),
        item: recovery::ItemState::default(),
        symbols,
        reports,
    };
    parser.module()
}

/// The error has been reported, and the parser is looking for a place to go on from.
struct Failed;

type Parsed<T> = Result<T, Failed>;

/// Most lists in a tree have one or two items, and spare room would be most of the tree's memory.
fn trimmed<T>(mut items: Vec<T>) -> Vec<T> {
    items.shrink_to_fit();
    items
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    position: usize,
    /// The positions of the braces that hold one field, as in `User { name }`, and not a location.
    lone_fields: FxHashSet<usize>,
    library: bool,
    /// In a session's input, an expression is an item too.
    is_input: bool,
    max_nesting: usize,
    depth: Depth,
    item: recovery::ItemState,
    symbols: &'a mut Symbols,
    reports: &'a mut Reports,
}

#[derive(Clone, Copy, Default)]
struct Depth {
    /// Brackets, blocks, lambdas and arrows.
    nesting: usize,
    /// What does not look nested but is so in core: `else if`, `- - x`, `a.b.c`, the items of a list pattern.
    links: usize,
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token {
        self.tokens[self.position]
    }

    fn kind_at(&self, position: usize) -> TokenKind {
        self.tokens.get(position).map_or(TokenKind::EndOfFile, |token| token.kind)
    }

    fn peek(&self, ahead: usize) -> TokenKind {
        self.kind_at(self.position + ahead)
    }

    fn at(&self, kind: TokenKind) -> bool {
        self.token().kind == kind
    }

    fn text_at(&self, position: usize) -> &'a str {
        &self.text[self.tokens[position].span.range()]
    }

    fn at_word(&self, word: &str) -> bool {
        self.at(TokenKind::Lower) && self.text_at(self.position) == word
    }

    fn advance(&mut self) -> Span {
        let span = self.token().span;
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: TokenKind) -> Parsed<Span> {
        if self.at(kind) {
            return Ok(self.advance());
        }
        Err(self.unexpected(&format!("`{}`", kind.text().unwrap_or_default())))
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        let end = self.tokens[self.position.saturating_sub(1)].span.end;
        Span { end: end.max(start.start), ..start }
    }

    /// Whether a dot comes next, and then a `kind`, with no space on either side of the dot.
    fn at_tight_dot(&self, kind: TokenKind) -> bool {
        self.at(TokenKind::Dot) && self.peek(1) == kind && {
            let [before, dot, after] = [0, 1, 2].map(|index| self.tokens[self.position + index - 1].span);
            before.end == dot.start && dot.end == after.start
        }
    }

    /// Counts one level of nesting, until the enclosing [`Self::restoring_depth`] ends.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth.nesting += 1;
        if self.depth.nesting > self.max_nesting {
            return Err(self.abandon_item(SyntaxError::TooDeep { limit: self.max_nesting }));
        }
        Ok(())
    }

    /// Counts one link of a chain, until the enclosing [`Self::restoring_depth`] ends.
    fn lengthen(&mut self) -> Parsed<()> {
        const LINKS_PER_LEVEL: usize = 5;
        let limit = self.max_nesting.saturating_mul(LINKS_PER_LEVEL);
        self.depth.links += 1;
        if self.depth.links > limit {
            return Err(self.abandon_item(SyntaxError::ChainTooLong { limit }));
        }
        Ok(())
    }

    fn linked<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.restoring_depth(|parser| parser.lengthen().and_then(|()| parse(parser)))
    }

    fn restoring_depth<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = parse(self);
        self.depth = depth;
        result
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.restoring_depth(|parser| parser.deepen().and_then(|()| parse(parser)))
    }

    /// The items between the opening bracket that comes next and `closer`, separated by commas.
    fn comma_list<T>(
        &mut self,
        closer: TokenKind,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.enclosed(closer, |parser| {
            let mut items = Vec::new();
            while !parser.at(closer) {
                items.push(item(parser)?);
                if !parser.eat(TokenKind::Comma) {
                    break;
                }
                if closer == TokenKind::CloseParen && parser.at(closer) {
                    return Err(parser.unexpected("another item"));
                }
            }
            Ok(trimmed(items))
        })
    }

    fn name_at(&mut self, span: Span) -> Name {
        Name {
            symbol: self.symbols.intern(&self.text[span.range()]),
            span,
            id: self.symbols.occurrences.push(span),
        }
    }

    fn take_name(&mut self) -> Name {
        let span = self.advance();
        self.name_at(span)
    }

    fn name(&mut self, kind: TokenKind, what: &str) -> Parsed<Name> {
        if self.at(kind) { Ok(self.take_name()) } else { Err(self.not_a_name(what)) }
    }

    /// One or more.
    fn lower_names(&mut self, what: &str) -> Parsed<Vec<Name>> {
        let mut names = vec![self.name(TokenKind::Lower, what)?];
        while self.at(TokenKind::Lower) {
            names.push(self.take_name());
        }
        Ok(names)
    }

    /// Capitalised names joined by dots. With `values`, the last may be a small one.
    fn path(&mut self, values: bool) -> (Path, TokenKind) {
        let first = self.token();
        let (mut module, mut last) = (None, first);
        self.advance();
        while last.kind == TokenKind::Upper
            && (self.at_tight_dot(TokenKind::Upper) || values && self.at_tight_dot(TokenKind::Lower))
        {
            module = Some(first.span.to(last.span));
            self.advance();
            last = self.token();
            self.advance();
        }
        (Path { module: module.map(|span| self.name_at(span)), name: self.name_at(last.span) }, last.kind)
    }

    fn location_at(&mut self, span: Span) -> Loc {
        match Tier::BOTH.into_iter().find(|tier| tier.name() == &self.text[span.range()]) {
            Some(tier) => Loc::Tier(tier, span),
            None => Loc::Var(self.name_at(span)),
        }
    }

    /// `loc:`
    fn location_prefix(&mut self) -> Option<Loc> {
        (self.peek(0).is_location() && self.peek(1) == TokenKind::Colon).then(|| {
            let span = self.advance();
            self.advance();
            self.location_at(span)
        })
    }

    /// `{client l}`, if the braces that come next hold only names.
    fn location_arguments(&mut self) -> Option<Vec<Loc>> {
        if !self.at(TokenKind::OpenBrace) {
            return None;
        }
        let count = (1..).take_while(|&ahead| self.peek(ahead).is_location()).count();
        if count == 0 || self.peek(count + 1) != TokenKind::CloseBrace {
            return None;
        }
        let first = self.position + 1;
        self.position = first + count + 1;
        Some((first..first + count).map(|index| self.location_at(self.tokens[index].span)).collect())
    }

    /// The number, character or text that comes next.
    fn literal(&mut self, negative: bool) -> Parsed<Literal> {
        let (Token { kind, span, .. }, text) = (self.token(), self.text_at(self.position));
        self.advance();
        let result = match kind {
            TokenKind::Int => literal::int(text, negative).map(Literal::Int).map_err(|error| (error, span)),
            TokenKind::Float => {
                literal::float(text, negative).map(Literal::Float).map_err(|error| (error, span))
            }
            _ => literal::string(text).map(|value| Literal::String(value.into())).map_err(|range| {
                let (start, end) = (span.start + range.start as u32, span.start + range.end as u32);
                (SyntaxError::BadEscape, Span { start, end, ..span })
            }),
        };
        result.map_err(|(error, span)| self.fail(error, span))
    }
}
