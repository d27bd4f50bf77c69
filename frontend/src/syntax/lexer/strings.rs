//! Strings and characters. The code inside a `\{` and its `}` is cut into tokens like any other.

use super::{Lexer, first_line};
use crate::Span;
use crate::syntax::error::SyntaxError;
use crate::syntax::token::{Token, TokenKind};

/// A `\{` that is still open.
pub struct Interpolation {
    opener: Span,
    /// The number of tokens before its code.
    tokens_before: usize,
    open_braces: usize,
}

impl Lexer<'_> {
    /// From a `"`, or the `}` of an interpolation, to the next `"` or `\{`.
    pub(super) fn string(&mut self) {
        let rest = self.rest();
        let (closed, interrupted) = match rest.starts_with('"') {
            true => (TokenKind::String, TokenKind::StringStart),
            false => (TokenKind::StringEnd, TokenKind::StringMiddle),
        };
        let mut bytes = rest.bytes().enumerate().skip(1);
        while let Some((index, byte)) = bytes.next() {
            match byte {
                b'"' if seems_to_open(rest, index) => break,
                b'"' => return self.token(closed, index + 1),
                b'\\' if bytes.next().is_some_and(|(_, escaped)| escaped == b'{') => {
                    let opener = Span { start: self.span(index).end, ..self.span(index + 2) };
                    self.token(interrupted, index + 2);
                    let tokens_before = self.lexed.tokens.len();
                    return self.interpolations.push(Interpolation { opener, tokens_before, open_braces: 0 });
                }
                _ => {}
            }
        }
        if self.interpolations.is_empty() { self.unclosed_string() } else { self.unclosed_interpolation() }
    }

    pub(super) fn brace_in_interpolation(&mut self, brace: char) {
        let Some(innermost) = self.interpolations.last_mut() else { return };
        if brace == '{' {
            innermost.open_braces += 1;
            self.token(TokenKind::OpenBrace, 1);
        } else if innermost.open_braces > 0 {
            innermost.open_braces -= 1;
            self.token(TokenKind::CloseBrace, 1);
        } else {
            self.interpolations.pop();
            self.string();
        }
    }

    /// All that follows a `\{` with no `}` has been read inside out, and is taken back.
    pub(super) fn unclosed_interpolation(&mut self) {
        let Some(Interpolation { opener, tokens_before, .. }) = self.interpolations.drain(..).next() else {
            return;
        };
        self.lexed.tokens.truncate(tokens_before);
        self.reports.retract_from(opener);
        self.reports.push(SyntaxError::UnclosedInterpolation.at(opener));
        self.offset = opener.end as usize;
        self.token(TokenKind::Invalid, self.rest().len());
    }

    /// Whether an escape is a valid one is left to the parser, as in a string.
    pub(super) fn character(&mut self) {
        let inside = &self.rest()[1..];
        let mut characters = inside.char_indices();
        let length = match characters.next() {
            Some((_, '\\')) => {
                let escaped = characters.skip(1).take("{10FFFF}'".len());
                escaped.take_while(|&(_, next)| next != '\n').find(|&(_, next)| next == '\'').map(|end| end.0)
            }
            Some((_, '\'' | '\n' | '\r')) | None => None,
            Some((_, only)) => Some(only.len_utf8()),
        };
        match length.filter(|&length| inside[length..].starts_with('\'')) {
            Some(length) => self.token(TokenKind::Int, length + 2),
            None => self.foreign_string('\'', &['\''], SyntaxError::NotOneCharacter),
        }
    }

    /// Strings may span lines, so a lost quote shows only at the last one in the file. The first string
    /// that spans lines is the likely culprit, and all that follows it has been read inside out.
    fn unclosed_string(&mut self) {
        let text = self.text;
        let spans_lines = |token: &Token| token.kind.is_text() && text[token.span.range()].contains('\n');
        if let Some(index) = self.lexed.tokens.iter().position(spans_lines) {
            self.offset = self.lexed.tokens[index].span.start as usize;
            self.lexed.tokens.truncate(index);
            self.reports.retract_from(self.span(0));
        }
        let line = first_line(self.rest());
        let error =
            if line.contains(['“', '”']) { SyntaxError::CurlyQuote } else { SyntaxError::UnclosedString };
        self.report(error, line.len());
        self.token(TokenKind::Invalid, self.rest().len());
    }

    pub(super) fn foreign_string(&mut self, opener: char, closers: &[char], error: SyntaxError) {
        let start = opener.len_utf8();
        let mut inside = self.rest()[start..].char_indices().take(1000).take_while(|&(_, next)| next != '\n');
        let closer = inside.find(|(_, next)| closers.contains(next));
        self.mistaken(
            error,
            TokenKind::Invalid,
            start + closer.map_or(0, |(at, closer)| at + closer.len_utf8()),
        );
    }
}

/// Whether the quote that would close a string of several lines is, by its looks, the start of another.
fn seems_to_open(text: &str, quote: usize) -> bool {
    let after = &text[quote + 1..];
    after.starts_with(char::is_alphanumeric)
        && text[..quote].ends_with([' ', '(', '['])
        && text[..quote].contains('\n')
        && first_line(after).matches('"').count() % 2 == 1
}
