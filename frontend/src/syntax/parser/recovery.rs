//! What the parser does about a mistake: it guesses what was meant, reports that once, and goes on at the
//! next statement or item. Indentation guides the guess, though it never changes a valid program.

use super::{Failed, Parsed, Parser, trimmed};
use crate::Span;
use crate::syntax::error::{CommonMistake, SyntaxError};
use crate::syntax::token::TokenKind::{self, *};

/// What is known about the top-level item being read.
#[derive(Default)]
pub struct ItemState {
    pub start: usize,
    /// The first token of the innermost statement, branch or item.
    statement: usize,
    /// The brackets and `let`s that are open, each with what closes it.
    open: Vec<(Span, TokenKind)>,
    pub broken: bool,
    /// Its first mistake is that the text ends.
    pub has_run_out: bool,
    /// The earliest token at which the next statement or item may start.
    resume: usize,
    /// No statement of this item is worth trying any more.
    abandoned: bool,
}

impl Parser<'_> {
    pub(super) fn begin_item(&mut self) {
        self.item = ItemState { start: self.position, statement: self.position, ..ItemState::default() };
    }

    pub(super) fn fail(&mut self, error: SyntaxError, span: Span) -> Failed {
        let is_bad_literal = matches!(
            error,
            SyntaxError::BadNumber
                | SyntaxError::IntTooLarge
                | SyntaxError::FloatTooLarge
                | SyntaxError::BadEscape
        );
        let in_open_string = self.at(Invalid) && self.text_at(self.position).starts_with('"');
        self.item.has_run_out |=
            !self.item.broken && (self.at(EndOfFile) && !is_bad_literal || in_open_string);
        // The lexer has already said what is wrong with an invalid token.
        if !self.at(Invalid) && !self.reports.is_full() {
            self.reports.push(error.at(span));
        }
        self.item.broken = true;
        self.item.resume = self.position;
        Failed
    }

    pub(super) fn mistake(&mut self, mistake: CommonMistake) -> Failed {
        self.fail(SyntaxError::CommonMistake(mistake), self.token().span)
    }

    pub(super) fn abandon_item(&mut self, error: SyntaxError) -> Failed {
        self.item.abandoned = true;
        self.fail(error, self.token().span)
    }

    pub(super) fn not_a_name(&mut self, what: &str) -> Failed {
        match self.peek(0).text() {
            Some(word) if self.peek(0).is_keyword() => {
                self.fail(SyntaxError::Reserved(word), self.token().span)
            }
            _ => self.unexpected(what),
        }
    }

    pub(super) fn unexpected(&mut self, expected: &str) -> Failed {
        if self.reports.is_full() {
            // No more errors are reported, so any will do.
            return self.abandon_item(SyntaxError::MissingSemicolon);
        }
        if let Some((mistake, span)) = self.foreign_keyword() {
            self.item.abandoned = true;
            return self.fail(SyntaxError::CommonMistake(mistake), span);
        }
        if let Some((mistake, span)) = self.paper_notation() {
            return self.fail(SyntaxError::CommonMistake(mistake), span);
        }
        if let Some(next) = self.swallowed_statement() {
            return self.missing_separator(next);
        }
        let found = match self.peek(0) {
            EndOfFile => "the end of the file".to_owned(),
            String | StringStart => "a string".to_owned(),
            StringMiddle | StringEnd => "`}`".to_owned(),
            _ => {
                format!("`{}`", self.text_at(self.position).chars().take(40).collect::<std::string::String>())
            }
        };
        self.fail(SyntaxError::Unexpected { expected: expected.to_owned(), found }, self.token().span)
    }

    /// Like [`Self::unexpected`], just after a complete statement or item.
    pub(super) fn unexpected_after_statement(&mut self, expected: &str) -> Failed {
        if self.foreign_keyword().is_some()
            || self.paper_notation().is_some()
            || self.swallowed_statement().is_some()
        {
            return self.unexpected(expected);
        }
        match self.peek(0) {
            Equal => self.mistake(CommonMistake::EqualForComparison),
            Dot => self.mistake(CommonMistake::Projection),
            CloseParen | CloseBracket | CloseBrace | End | Then | Else | Comma => self.unexpected(expected),
            _ if self.token().first_on_line => self.missing_separator(self.position),
            Backslash | If | Case | Do | Let | LetOrReturn => self.mistake(CommonMistake::BareArgument),
            _ => self.unexpected(expected),
        }
    }

    /// Words such as `match` are ordinary names, so they show as mistakes only some tokens later.
    fn foreign_keyword(&self) -> Option<(CommonMistake, Span)> {
        (self.item.statement..self.position).rev().take(100).find_map(|index| {
            let mistake = match (self.text_at(index), self.peek(0)) {
                ("match" | "switch", OpenBrace | With) => CommonMistake::Match,
                ("of", Arrow | FatArrow | Bar) => CommonMistake::CaseOf,
                ("fun" | "fn" | "function" | "lambda", Arrow | FatArrow | OpenBrace | Colon | Dot) => {
                    CommonMistake::LambdaKeyword
                }
                (word, Dot | Colon) if word.starts_with(['λ', 'Λ']) => CommonMistake::GreekLambda,
                ("in", _) if self.kind_at(self.item.statement) == Let => CommonMistake::LetIn,
                _ => return None,
            };
            Some((mistake, self.tokens[index].span))
        })
    }

    /// `{l1, l2}`, `forall a, b.` and `f [client]`, at their opener or at the token that is out of place.
    pub(super) fn paper_notation(&self) -> Option<(CommonMistake, Span)> {
        let is_listed = |&index: &usize| {
            self.kind_at(index).is_location() || matches!(self.kind_at(index), Colon | Comma)
        };
        let opener = match self.peek(0) {
            OpenBrace => self.position,
            _ => (0..=self.position).rev().take(100).find(|index| !is_listed(index))?,
        };
        let end = (opener + 1..).find(|index| !is_listed(index))?;
        let (mistake, wrong) = match (self.kind_at(opener), self.kind_at(end)) {
            (OpenBracket, CloseBracket) if matches!(self.peek(0), Client | Server) => {
                (CommonMistake::BracketedLocation, self.position)
            }
            (OpenBrace, CloseBrace) | (Forall, Dot)
                if matches!(self.peek(0), OpenBrace | Comma | Client | Server) =>
            {
                (
                    CommonMistake::CommaBetweenVariables,
                    (opener..end).find(|&index| self.kind_at(index) == Comma)?,
                )
            }
            _ => return None,
        };
        Some((mistake, self.tokens[wrong].span))
    }

    /// With no `;` before it, the start of a line is read as arguments up to its `=`, `:` or `=>`.
    fn swallowed_statement(&self) -> Option<usize> {
        if !matches!(self.peek(0), Equal | Colon | FatArrow) || self.token().first_on_line {
            return None;
        }
        let earliest = self.item.statement.max(self.item.start + 1);
        let line = (earliest..self.position).rfind(|&index| self.tokens[index].first_on_line)?;
        let is_inside = line > self.item.statement && self.kind_at(line - 1).ends_expression();
        let starts = is_inside && (self.at(FatArrow) || self.looks_like_item(line));
        (starts || self.is_item_boundary(line) && !self.is_local_binding(line)).then_some(line)
    }

    /// Whether the token starts a statement of a block that is written with no indentation.
    fn is_local_binding(&self, index: usize) -> bool {
        index == self.item.statement && self.kind_at(index - 1) == OpenBrace
    }

    /// Reports what should have come before the token `next`.
    fn missing_separator(&mut self, next: usize) -> Failed {
        let error = match self.item.open.last() {
            Some(&(opener, closer))
                if closer != CloseBrace || self.kind_at(next) == EndOfFile || self.is_item_boundary(next) =>
            {
                SyntaxError::Unclosed { opener, closer: closer.text().unwrap_or_default() }
            }
            _ if !self.kind_at(next - 1).ends_expression() => SyntaxError::Unexpected {
                expected: "more after this".to_owned(),
                found: "the next definition".to_owned(),
            },
            _ => SyntaxError::MissingSemicolon,
        };
        let failed = self.fail(error, self.tokens[next - 1].span);
        self.item.resume = next;
        failed
    }

    /// Takes the opener that comes next, then `inside`, then `closer`.
    pub(super) fn enclosed<T>(
        &mut self,
        closer: TokenKind,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.nested(|parser| {
            let opener = parser.advance();
            parser.item.open.push((opener, closer));
            let result = inside(parser).and_then(|value| parser.close(closer).map(|()| value));
            parser.item.open.pop();
            result
        })
    }

    fn close(&mut self, closer: TokenKind) -> Parsed<()> {
        if self.eat(closer) {
            return Ok(());
        }
        Err(match self.peek(0) {
            Semicolon if closer == CloseBrace => self.unexpected("`,` or `}`"),
            Semicolon | EndOfFile | CloseParen | CloseBracket | CloseBrace | End => {
                let opener = self.item.open.last().map_or(self.token().span, |&(opener, _)| opener);
                let error = SyntaxError::Unclosed { opener, closer: closer.text().unwrap_or_default() };
                self.fail(error, self.tokens[self.position - 1].span)
            }
            _ => self.unexpected_after_statement(&format!("`{}`", closer.text().unwrap_or_default())),
        })
    }

    /// `{ a; b }`. A statement with a mistake is left out, and the others are kept.
    pub(super) fn statements<T>(
        &mut self,
        mut statement: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        if !self.at(OpenBrace) {
            return Err(self.unexpected("`{`"));
        }
        let outer = self.item.statement;
        let result = self.enclosed(CloseBrace, |parser| {
            let mut statements = Vec::new();
            while !matches!(parser.peek(0), CloseBrace | EndOfFile) {
                let start = parser.position;
                parser.item.statement = start;
                let ended = statement(parser).map(|parsed| statements.push(parsed)).and_then(|()| {
                    let ended = parser.eat(Semicolon) || parser.at(CloseBrace);
                    if ended { Ok(()) } else { Err(parser.unexpected_after_statement("`;` or `}`")) }
                });
                ended.or_else(|Failed| parser.skip_statement(start))?;
            }
            Ok(trimmed(statements))
        });
        self.item.statement = outer;
        result
    }

    /// Fails if the block seems never to be closed.
    fn skip_statement(&mut self, start: usize) -> Parsed<()> {
        let mut depth = 0_usize;
        for index in start..self.tokens.len() {
            let passed = index >= self.item.resume;
            if self.item.abandoned || passed && self.is_item_boundary(index) {
                break;
            }
            match self.kind_at(index) {
                kind @ (Semicolon | CloseBrace) if depth == 0 && passed => {
                    // The block's closer may be the very thing that is missing.
                    if kind == Semicolon
                        && (self.is_item_boundary(index + 1) || self.kind_at(index + 1) == EndOfFile)
                    {
                        break;
                    }
                    self.position = index + usize::from(kind == Semicolon);
                    return Ok(());
                }
                OpenBrace => depth += 1,
                CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        self.item.abandoned = true;
        Err(Failed)
    }

    pub(super) fn skip_item(&mut self) {
        let mut depth = 0_isize;
        let ends = |&index: &usize| {
            depth += isize::from(self.kind_at(index - 1) == OpenBrace);
            depth -= isize::from(self.kind_at(index - 1) == CloseBrace);
            let separated = depth == 0 && self.kind_at(index - 1) == Semicolon;
            let plausible = if self.tokens[index].first_on_line {
                self.kind_at(index) == Lower && self.is_outdented(index)
            } else {
                self.looks_like_item(index)
            };
            index >= self.item.resume && (self.is_item_boundary(index) || separated && plausible)
        };
        let last = self.tokens.len() - 1;
        self.position = (self.item.start + 1..last).find(ends).unwrap_or(last);
    }

    pub(super) fn looks_like_item(&self, index: usize) -> bool {
        match (self.kind_at(index), self.kind_at(index + 1)) {
            (Data | Type | Import, Upper) | (Pub, _) | (Server, Lower) | (Lower, Equal | Colon) => true,
            (Lower, Lower) if self.text_at(index) == "foreign" => self.kind_at(index + 2) == Colon,
            (Lower, String) => self.text_at(index) == "test" && self.kind_at(index + 2) == Equal,
            (Lower, Lower) => matches!(self.text_at(index), "store" | "migrate"),
            (Lower, Data) => self.text_at(index) == "opaque",
            _ => false,
        }
    }

    fn is_item_boundary(&self, index: usize) -> bool {
        self.looks_like_item(index) && self.tokens[index].first_on_line && self.is_outdented(index)
    }

    /// Whether the token, which starts a line, is indented no further than the current item.
    fn is_outdented(&self, index: usize) -> bool {
        let indentation = |index: usize| {
            let before = self.text[..self.tokens[index].span.start as usize].chars().rev();
            before.take_while(|&space| space != '\n' && space.is_whitespace()).take(200).count()
        };
        indentation(index) <= indentation(self.item.start)
    }
}
