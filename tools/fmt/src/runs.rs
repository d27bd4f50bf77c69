//! Types, patterns and headers. They are short, so the spacing of their tokens is nearly all they need.

use rpcc_frontend::syntax::TokenKind::{self, *};
use rpcc_frontend::syntax::ast::Type;

use crate::cursor::Formatter;

/// Braces and colons are spaced in a pattern, and tight around locations.
#[derive(Clone, Copy, PartialEq)]
pub enum Run {
    Type,
    Pattern,
}

fn is_spaced(before: TokenKind, after: TokenKind, run: Run, in_braces: bool) -> bool {
    match (before, after) {
        (At, _) => run == Run::Pattern,
        (OpenParen | OpenBracket | Minus, _) | (_, CloseParen | CloseBracket | Comma | Dot) => false,
        (OpenBrace, CloseBrace) => false,
        (OpenBrace, _) | (_, CloseBrace | Colon) => run == Run::Pattern,
        (Colon, _) => !in_braces,
        _ => true,
    }
}

impl Formatter<'_> {
    /// Copies the tokens before `end`, leaving the last `spared` of them.
    fn copy_run(&mut self, mut run: Run, end: u32, spared: usize) {
        let (mut outer, mut previous, mut in_braces) = (Vec::new(), None, false);
        while self.is_before(spared, end) {
            let kind = self.peek(0).kind;
            if kind == Comma && matches!(self.peek(1).kind, CloseBrace | CloseBracket) {
                self.skip();
                continue;
            }
            match previous {
                Some(_) if outer.is_empty() && matches!(kind, Arrow | LocatedArrow) => self.line(),
                Some(_) if kind == Bar => self.group(Self::line),
                Some(previous) if is_spaced(previous, kind, run, in_braces) => self.space(),
                _ => {}
            }
            self.token();
            match kind {
                OpenParen => outer.push(run),
                CloseParen => run = outer.pop().unwrap_or(run),
                Comma => run = outer.last().copied().unwrap_or(run),
                OpenBrace | CloseBrace => in_braces = kind == OpenBrace && run == Run::Type,
                Colon => run = Run::Type,
                _ => {}
            }
            // The dot of a qualified name has no space on either side.
            previous = (kind != Dot || previous != Some(Upper)).then_some(kind);
        }
    }

    pub fn run(&mut self, run: Run, end: u32) {
        self.copy_run(run, end, 0);
    }

    /// Stops before the mark, such as `=` or `.`, that comes just before `start`.
    pub fn run_before_mark(&mut self, run: Run, start: u32) {
        self.copy_run(run, start, 1);
    }

    /// If it is too long, each of its outermost arrows starts a line.
    pub fn ty(&mut self, ty: &Type) {
        self.group(|formatter| formatter.indented(|formatter| formatter.run(Run::Type, ty.span.end)));
    }
}
