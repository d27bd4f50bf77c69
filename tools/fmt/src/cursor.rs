//! The formatter never writes a token of its own choosing: it copies the next one from the source, after
//! any comments that come before it. The syntax tree only says where groups and breaks go.

use rpcc_frontend::Span;
use rpcc_frontend::syntax::{Lexed, Token, TokenKind};

use crate::layout::{self, Op};

pub struct Formatter<'a> {
    text: &'a str,
    /// Those not yet copied. The end of the file always stays.
    tokens: &'a [Token],
    comments: &'a [Span],
    ops: Vec<Op<'a>>,
}

impl<'a> Formatter<'a> {
    pub fn new(text: &'a str, lexed: &'a Lexed) -> Formatter<'a> {
        Formatter { text, tokens: &lexed.tokens, comments: &lexed.comments, ops: Vec::new() }
    }

    pub fn finish(mut self) -> String {
        self.comments();
        layout::render(&self.ops)
    }

    pub fn peek(&self, ahead: usize) -> Token {
        self.tokens[ahead.min(self.tokens.len() - 1)]
    }

    pub fn at(&self, kind: TokenKind) -> bool {
        self.peek(0).kind == kind
    }

    /// Whether the token this far ahead starts before `offset`.
    pub fn is_before(&self, ahead: usize, offset: u32) -> bool {
        self.peek(ahead).kind != TokenKind::EndOfFile && self.peek(ahead).span.start < offset
    }

    fn line_ends_before(&self, offset: u32) -> usize {
        let before = &self.text[..offset as usize];
        before[before.trim_end().len()..].matches('\n').count()
    }

    /// Copies the comments before the next token. This is done as early as can be, so that they break no
    /// group that they merely precede.
    fn comments(&mut self) {
        let mut copied = false;
        while let [comment, rest @ ..] = self.comments
            && !self.is_before(0, comment.start)
        {
            let line_ends = self.line_ends_before(comment.start);
            if line_ends > 0 {
                self.ops.push(Op::NewLine { after_blank: line_ends > 1 });
            }
            self.ops.push(Op::Comment(self.text[comment.range()].trim_end()));
            (self.comments, copied) = (rest, true);
        }
        if copied {
            self.keep_blank_line();
        }
    }

    fn keep_blank_line(&mut self) {
        use TokenKind::{CloseBrace, CloseBracket, CloseParen, EndOfFile};
        let next = self.peek(0);
        if !matches!(next.kind, CloseBrace | CloseBracket | CloseParen | EndOfFile)
            && self.line_ends_before(next.span.start) > 1
        {
            self.ops.push(Op::NewLine { after_blank: true });
        }
    }

    /// Copies the next token. A comment before a separator moves to after it.
    pub fn token(&mut self) {
        if !self.at(TokenKind::Semicolon) && !self.at(TokenKind::Comma) {
            self.comments();
        }
        self.ops.push(Op::Text(&self.text[self.peek(0).span.range()]));
        self.skip();
    }

    /// Copies the tokens up to this offset, with nothing between them.
    pub fn tokens_until(&mut self, end: u32) {
        while self.is_before(0, end) {
            self.token();
        }
    }

    /// Copies this much of the source as it stands, with any comments inside it.
    pub fn verbatim(&mut self, span: Span) {
        self.comments();
        self.ops.push(Op::Text(&self.text[span.range()]));
        while self.is_before(0, span.end) {
            self.skip();
        }
        self.comments = &self.comments[self.comments.partition_point(|comment| comment.start < span.end)..];
    }

    /// Copies the next token, with a space on each side.
    pub fn spaced_token(&mut self) {
        self.space();
        self.token();
        self.space();
    }

    pub fn skip(&mut self) {
        self.tokens = &self.tokens[usize::from(self.tokens.len() > 1)..];
    }

    /// Ends a top-level item, with the `;` that the last one may lack.
    pub fn end_item(&mut self) {
        self.ops.push(Op::Text(";"));
        self.skip();
        self.comments();
        self.ops.push(Op::NewLine { after_blank: false });
        self.keep_blank_line();
    }

    pub fn space(&mut self) {
        self.ops.push(Op::Space);
    }

    pub fn line(&mut self) {
        self.comments();
        self.ops.push(Op::Break { spaced: true });
    }

    pub fn group(&mut self, inside: impl FnOnce(&mut Self)) {
        self.group_broken_if(false, inside);
    }

    fn group_broken_if(&mut self, broken: bool, inside: impl FnOnce(&mut Self)) {
        self.comments();
        self.ops.push(Op::Open { broken });
        inside(self);
        self.ops.push(Op::Close);
    }

    pub fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.ops.push(Op::Indent);
        inside(self);
        self.ops.push(Op::Dedent);
    }

    /// Starts on this line if its beginning fits, and else indented on the next.
    pub fn hanging(&mut self, inside: impl FnOnce(&mut Self)) {
        if self.comments.first().is_some_and(|comment| !self.is_before(0, comment.start)) {
            return self.indented(|formatter| {
                formatter.comments();
                inside(formatter);
            });
        }
        self.ops.push(Op::Hang);
        inside(self);
        self.ops.push(Op::Dedent);
    }

    /// Items with their separators, between the opening bracket that comes next and its closer.
    pub fn bracketed<T>(&mut self, items: &[T], style: ListStyle, mut each: impl FnMut(&mut Self, &T)) {
        let padding = Op::Break { spaced: self.at(TokenKind::OpenBrace) && !items.is_empty() };
        self.group_broken_if(style == ListStyle::Tall, |formatter| {
            formatter.token();
            formatter.indented(|formatter| {
                for (index, item) in items.iter().enumerate() {
                    if index == 0 {
                        formatter.comments();
                        formatter.ops.push(padding);
                    } else {
                        formatter.token();
                        formatter.separate(style);
                    }
                    each(formatter, item);
                }
                if formatter.at(TokenKind::Semicolon) || formatter.at(TokenKind::Comma) {
                    formatter.skip();
                }
                formatter.comments();
            });
            formatter.ops.extend((!items.is_empty()).then_some(padding));
            formatter.token();
        });
    }

    fn separate(&mut self, style: ListStyle) {
        match style {
            ListStyle::Filled => self.group(Self::line),
            ListStyle::Fitted | ListStyle::Tall => self.line(),
        }
        self.keep_blank_line();
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum ListStyle {
    /// On one line if it fits, and else an item on each.
    Fitted,
    /// An item on each line.
    Tall,
    /// As many items on each line as fit.
    Filled,
}
