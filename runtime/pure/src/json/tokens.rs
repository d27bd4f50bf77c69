//! A JSON text as a flat list, so that nothing recurses on its nesting.

use std::borrow::Cow;
use std::ops::Index;

/// A container is followed by its members, and each member of an object by its name and then its value.
#[derive(Debug, PartialEq)]
pub enum Token<'t> {
    Null,
    Bool(bool),
    Number(&'t str),
    String(Cow<'t, str>),
    Array(Extent),
    Object(Extent),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extent {
    pub members: usize,
    /// The index of the first token after the container.
    pub end: usize,
}

/// Those of a whole text. A value is known by the index of its first.
#[derive(Debug, Default)]
pub struct Tokens<'t>(pub Vec<Token<'t>>);

impl<'t> Index<usize> for Tokens<'t> {
    type Output = Token<'t>;

    #[inline]
    fn index(&self, index: usize) -> &Token<'t> {
        &self.0[index]
    }
}

impl Tokens<'_> {
    /// The token after the value.
    #[inline]
    pub fn after(&self, value: usize) -> usize {
        match self[value] {
            Token::Array(extent) | Token::Object(extent) => extent.end,
            _ => value + 1,
        }
    }

    #[inline]
    pub fn name(&self, member: usize) -> &str {
        match &self[member] {
            Token::String(name) => name,
            _ => unreachable!("a member starts with its name"),
        }
    }

    /// The names and the values of an object's members.
    #[inline]
    pub fn members(&self, object: usize) -> impl Iterator<Item = (&str, usize)> {
        let (mut next, end) = (object + 1, self.after(object));
        std::iter::from_fn(move || {
            let member = Some(next).filter(|&member| member < end)?;
            next = self.after(member + 1);
            Some((self.name(member), member + 1))
        })
    }

    /// `None` unless the value is an array.
    pub fn items(&self, value: usize) -> Option<impl ExactSizeIterator<Item = usize>> {
        let Token::Array(extent) = self[value] else { return None };
        let mut next = value + 1;
        Some((0..extent.members).map(move |_| {
            let item = next;
            next = self.after(item);
            item
        }))
    }

    /// `None` unless the value is an array of that length.
    pub fn exactly<const N: usize>(&self, value: usize) -> Option<[usize; N]> {
        let mut items = self.items(value).filter(|items| items.len() == N)?;
        Some(std::array::from_fn(|_| items.next().unwrap_or_default()))
    }

    pub fn mismatch(&self, expected: &str, value: usize) -> String {
        let found = match self[value] {
            Token::Null => "null",
            Token::Bool(_) => "a boolean",
            Token::Number(_) => "a number",
            Token::String(_) => "a string",
            Token::Array(_) => "an array",
            Token::Object(_) => "an object",
        };
        format!("expected {expected}, found {found}")
    }
}
