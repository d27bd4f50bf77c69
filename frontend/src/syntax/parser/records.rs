//! The fields of a record or an update.
//!
//! `Lazy { l }` gives a constructor a location if one of that name is in scope, and is otherwise a record of
//! one field. A type after an expression can bring a location into its scope, so a pass over the tokens
//! settles this before parsing: a location is in scope in all of the statement, branch or item that binds it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Parsed, Parser};
use crate::syntax::ast::{Expr, ExprKind, Name, Path};
use crate::syntax::token::Token;
use crate::syntax::token::TokenKind::*;

/// The position of the `{` of each `Constructor { name }` where `name` is no location.
pub fn lone_fields(text: &str, tokens: &[Token]) -> FxHashSet<usize> {
    let kind = |index: usize| tokens.get(index).map_or(EndOfFile, |token| token.kind);
    let word = |index: usize| &text[tokens[index].span.range()];
    let mut candidates = FxHashMap::<&str, Vec<usize>>::default();
    // For each statement that is open, where it starts and the locations that it binds.
    let mut statements = vec![(0, Vec::new())];
    let mut index = 0;
    while index < tokens.len() {
        match kind(index) {
            OpenBrace => {
                let end = (index + 1..).find(|&next| !matches!(kind(next), Lower | Colon)).unwrap_or(index);
                let after_constructor = index > 0 && kind(index - 1) == Upper;
                if kind(end) != CloseBrace {
                    statements.push((index, Vec::new()));
                } else {
                    if after_constructor && end == index + 2 && kind(index + 1) == Lower {
                        candidates.entry(word(index + 1)).or_default().push(index);
                    } else if let (Dot, Some((_, bound))) = (kind(end + 1), statements.last_mut()) {
                        bound.extend((index + 1..end).map(word));
                    }
                    index = end;
                }
            }
            closer @ (Semicolon | CloseBrace | EndOfFile) => {
                let (start, bound) = statements.pop().unwrap_or_default();
                for name in bound {
                    if let Some(braces) = candidates.get_mut(name) {
                        braces.truncate(braces.partition_point(|&brace| brace < start));
                    }
                }
                if closer == Semicolon || statements.is_empty() {
                    statements.push((index, Vec::new()));
                }
            }
            _ => {}
        }
        index += 1;
    }
    candidates.into_values().flatten().collect()
}

impl Parser<'_> {
    /// Whether the braces after a constructor are its fields, and not locations or the branches of a `case`.
    pub(super) fn at_fields(&self) -> bool {
        matches!([0, 1, 2].map(|ahead| self.peek(ahead)), [OpenBrace, Lower, Equal | Comma])
            || self.lone_fields.contains(&self.position)
    }

    pub(super) fn field_values(&mut self) -> Parsed<Vec<(Name, Expr)>> {
        self.comma_list(CloseBrace, |parser| {
            let label = parser.name(Lower, "a field's name")?;
            if matches!(parser.peek(0), Comma | CloseBrace) {
                let variable = Path { module: None, name: parser.name_at(label.span) };
                return Ok((label, Expr { kind: ExprKind::Var(variable), span: label.span }));
            }
            parser.expect(Equal)?;
            Ok((label, parser.expr()?))
        })
    }
}
