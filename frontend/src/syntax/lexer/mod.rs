//! Cuts text into tokens. Comments and operators of other languages are reported and then read as they
//! were meant, so that they cause no further errors.

mod strings;

use super::error::SyntaxError;
use super::token::{Token, TokenKind};
use crate::report::Reports;
use crate::{FileId, Span};

#[derive(Debug, Default)]
pub struct Lexed {
    /// The last one is `EndOfFile`.
    pub tokens: Vec<Token>,
    /// Each runs from its `//` to just before the line end.
    pub comments: Vec<Span>,
}

pub fn lex(file: FileId, text: &str, reports: &mut Reports) -> Lexed {
    let (lexed, interpolations) = Default::default();
    let mut lexer = Lexer { file, text, offset: 0, first_on_line: true, lexed, interpolations, reports };
    while let Some(next) = lexer.rest().chars().next() {
        lexer.step(next);
    }
    lexer.unclosed_interpolation();
    // An error at the end of the file is best shown right after the last token.
    lexer.offset = lexer.lexed.tokens.last().map_or(0, |last| last.span.end as usize);
    lexer.first_on_line = true;
    lexer.token(TokenKind::EndOfFile, 0);
    lexer.lexed
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    offset: usize,
    first_on_line: bool,
    lexed: Lexed,
    /// Those that are open, with the innermost last.
    interpolations: Vec<strings::Interpolation>,
    reports: &'a mut Reports,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn span(&self, length: usize) -> Span {
        Span { file: self.file, start: self.offset as u32, end: (self.offset + length) as u32 }
    }

    fn token(&mut self, kind: TokenKind, length: usize) {
        let first_on_line = std::mem::take(&mut self.first_on_line);
        self.lexed.tokens.push(Token { kind, span: self.span(length), first_on_line });
        self.offset += length;
    }

    fn report(&mut self, error: SyntaxError, length: usize) {
        if !self.reports.is_full() {
            self.reports.push(error.at(self.span(length)));
        }
    }

    fn mistaken(&mut self, error: SyntaxError, kind: TokenKind, length: usize) {
        self.report(error, length);
        self.token(kind, length);
    }

    fn step(&mut self, next: char) {
        let rest = self.rest();
        match next {
            _ if is_space(next) => {
                self.first_on_line |= next == '\n';
                self.offset += next.len_utf8();
            }
            _ if starts_name(next) => self.name(next),
            '0'..='9' => self.number(),
            '"' => self.string(),
            '\'' => self.character(),
            '{' | '}' if !self.interpolations.is_empty() => self.brace_in_interpolation(next),
            '?' => self.mistaken(SyntaxError::QuestionMark, TokenKind::Invalid, 1),
            '/' if rest.starts_with("//") => {
                let length = first_line(rest).len();
                self.lexed.comments.push(self.span(length));
                self.offset += length;
            }
            '#' => self.foreign_line_comment("#"),
            '-' if rest.starts_with("--") && self.dashes_start_comment() => self.foreign_line_comment("--"),
            '/' if rest.starts_with("/*") => self.foreign_block_comment("*/"),
            '(' if starts_ml_comment(rest) => self.foreign_block_comment("*)"),
            '&' if rest.starts_with("&&") => self.mistaken(SyntaxError::Operator("and"), TokenKind::And, 2),
            '|' if rest.starts_with("||") => self.mistaken(SyntaxError::Operator("or"), TokenKind::Or, 2),
            '/' | '<' if rest.starts_with("/=") || rest.starts_with("<>") => {
                self.mistaken(SyntaxError::Operator("!="), TokenKind::NotEqual, 2);
            }
            '-' if rest[1..].starts_with(starts_name)
                && rest[1 + name_length(&rest[1..])..].starts_with("->") =>
            {
                self.token(TokenKind::LocatedArrow, name_length(&rest[1..]) + 3);
            }
            '“' | '”' | '„' => self.foreign_string(next, &['“', '”', '"'], SyntaxError::CurlyQuote),
            '‘' | '’' => self.foreign_string(next, &['‘', '’'], SyntaxError::CurlyQuote),
            '`' => self.foreign_string(next, &[next], SyntaxError::SingleQuote),
            _ => match TokenKind::mark(rest) {
                Some((kind, length)) => self.token(kind, length),
                None => {
                    let length = rest.len() - rest.trim_start_matches(next).len();
                    self.mistaken(SyntaxError::StrayCharacter(next), TokenKind::Invalid, length);
                }
            },
        }
    }

    fn name(&mut self, first: char) {
        let word = &self.rest()[..name_length(self.rest())];
        if word == "let" && self.rest().starts_with("let?") {
            return self.token(TokenKind::LetOrReturn, word.len() + 1);
        }
        let plain = if first.is_uppercase() { TokenKind::Upper } else { TokenKind::Lower };
        self.token(TokenKind::keyword(word).unwrap_or(plain), word.len());
    }

    /// Takes trailing letters too, so that `12px` is one bad number rather than an application.
    fn number(&mut self) {
        let rest = self.rest();
        let digit_at = |index: usize| rest.as_bytes().get(index).is_some_and(u8::is_ascii_digit);
        let mut length = name_length(rest);
        if rest.starts_with("0x") || rest.starts_with("0X") {
            return self.token(TokenKind::Int, length);
        }
        if rest[length..].starts_with('.') && digit_at(length + 1) {
            length += 1 + name_length(&rest[length + 1..]);
        }
        if rest[..length].ends_with(['e', 'E'])
            && rest[length..].starts_with(['+', '-'])
            && digit_at(length + 1)
        {
            length += 1 + name_length(&rest[length + 1..]);
        }
        let is_float = rest[..length].contains(['.', 'e', 'E']);
        self.token(if is_float { TokenKind::Float } else { TokenKind::Int }, length);
    }

    /// `a -- b` subtracts a negation, so the dashes count as a comment only where that is far-fetched.
    fn dashes_start_comment(&self) -> bool {
        let after = self.rest()[2..].trim_start_matches([' ', '\t']);
        let spaced = after.len() + 2 < self.rest().len();
        let is_words = after.starts_with(char::is_alphabetic)
            && after.trim_start_matches(char::is_alphabetic).strip_prefix(' ').is_some_and(|more| {
                more.starts_with(char::is_alphabetic)
                    && TokenKind::keyword(&more[..name_length(more)]).is_none()
            });
        match self.lexed.tokens.last().map(|token| token.kind) {
            None => true,
            Some(TokenKind::Semicolon) => !after.starts_with(|next: char| next.is_ascii_digit()),
            _ => spaced && (is_words || self.first_on_line && after.starts_with(char::is_alphabetic)),
        }
    }

    fn foreign_line_comment(&mut self, opener: &'static str) {
        self.report(SyntaxError::LineComment(opener), opener.len());
        self.offset += first_line(self.rest()).len();
    }

    fn foreign_block_comment(&mut self, closer: &str) {
        self.report(SyntaxError::BlockComment, 2);
        self.offset += self.rest()[2..].find(closer).map_or(self.rest().len(), |at| at + 4);
    }
}

/// `(* text *)`, as against the operator in `(* )`.
fn starts_ml_comment(text: &str) -> bool {
    let has_words = |rest: &str| !rest.trim_start().starts_with([')', '/']);
    text.starts_with("(**") || text.strip_prefix("(* ").is_some_and(has_words)
}

/// No-break spaces, and the invisible ones that editors and web pages leave behind, count too.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{2060}')
}

fn starts_name(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

fn name_length(text: &str) -> usize {
    text.find(|next| next != '\'' && !unicode_ident::is_xid_continue(next)).unwrap_or(text.len())
}

fn first_line(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}
