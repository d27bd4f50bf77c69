//! A cursor over the tokens of one line.

use rustc_hash::FxHashMap;

use super::error::{Cause, ParseError, Parsed};
use crate::text::lexer::Token;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    /// Those not yet taken.
    pub tokens: &'a [Token<'a>],
}

impl<'a> Line<'a> {
    pub fn error(&self, cause: Cause) -> ParseError {
        ParseError { line: self.number, cause }
    }

    pub fn expected(&self, wanted: &str) -> ParseError {
        let found = match self.tokens.first() {
            None => "the end of the line".into(),
            Some(Token::Name(text) | Token::Symbol(text)) => format!("`{text}`"),
            Some(Token::Int(_) | Token::Float(_)) => "a number".into(),
            Some(Token::String(_)) => "a string".into(),
        };
        self.error(Cause::Expected { wanted: wanted.into(), found })
    }

    pub fn skip(&mut self, count: usize) {
        self.tokens = &self.tokens[count..];
    }

    /// Takes a keyword or a symbol, if it is next.
    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = matches!(self.tokens, [Token::Name(text) | Token::Symbol(text), ..] if *text == wanted);
        self.skip(found.into());
        found
    }

    pub fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    pub fn end(&self) -> Parsed<()> {
        if self.tokens.is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        let [Token::Name(name), ..] = self.tokens else { return Err(self.expected("a name")) };
        self.skip(1);
        Ok(name)
    }

    pub fn count(&mut self, least: u32) -> Parsed<u32> {
        let count = if let [Token::Int(count), ..] = self.tokens { u32::try_from(*count).ok() } else { None };
        let count = count.filter(|&count| count >= least);
        let count = count.ok_or_else(|| self.expected(&format!("a whole number from {least}")))?;
        self.skip(1);
        Ok(count)
    }

    /// Takes a name such as `#2`, and gives its number.
    pub fn numbered(&mut self, mark: char) -> Option<u32> {
        let [Token::Name(name), ..] = self.tokens else { return None };
        let number = name.strip_prefix(mark)?.parse().ok()?;
        self.skip(1);
        Some(number)
    }

    /// One item or more.
    pub fn separated<T>(&mut self, by: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items, with commas.
    pub fn between<T>(
        &mut self,
        [open, close]: [&str; 2],
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.expect(open)?;
        if self.eat(close) {
            return Ok(Vec::new());
        }
        let items = self.separated(",", item)?;
        self.expect(close).map(|()| items)
    }

    pub fn is_at(&self, wanted: &str) -> bool {
        { *self }.eat(wanted)
    }
}

pub(super) const ROUND: [&str; 2] = ["(", ")"];
pub(super) const SQUARE: [&str; 2] = ["[", "]"];

/// The names of one sort.
pub(super) struct Scope<'a, T> {
    sort: &'static str,
    pub entries: FxHashMap<&'a str, T>,
}

impl<'a, T: Copy> Scope<'a, T> {
    pub fn new(sort: &'static str) -> Self {
        Scope { sort, entries: FxHashMap::default() }
    }

    pub fn define(&mut self, line: &Line, name: &'a str, meaning: T) -> Parsed<()> {
        match self.entries.insert(name, meaning) {
            None => Ok(()),
            Some(_) => Err(line.error(Cause::DefinedTwice { sort: self.sort, name: name.into() })),
        }
    }

    /// Takes a name, and gives its meaning.
    pub fn read(&self, line: &mut Line) -> Parsed<T> {
        let name = line.name()?;
        let undefined = || line.error(Cause::Undefined { sort: self.sort, name: name.into() });
        self.entries.get(name).copied().ok_or_else(undefined)
    }
}
