//! Writing a value as text without recursion. `show` and JSON share the walk, and differ in their [`Notation`].

use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::types::{Parts, Type, Typed};

pub trait Notation {
    /// What stands between two items of a list.
    const COMMA: &'static str;

    /// Writes a value that has no parts, or starts one that has.
    fn start<'h>(printer: &mut Printer<'h>, value: Typed<'h>, is_argument: bool) -> Outcome<()>;

    /// Writes what stands before the value of a record's field.
    fn label(text: &mut String, label: &str);
}

pub struct Printer<'h> {
    pub cx: &'h Context,
    pub text: String,
    /// What is left to write of the values that have been started, innermost last.
    rest: Vec<Rest<'h>>,
}

enum Rest<'h> {
    Text(&'static str),
    Commas { items: Items<'h>, labels: &'static [String], is_first: bool, close: &'static str },
    Arguments(Parts<'h>),
}

pub enum Items<'h> {
    Parts(Parts<'h>),
    /// A `List`, and the type of its elements.
    List(Value<'h>, Type),
}

impl<'h> Iterator for Items<'h> {
    type Item = Typed<'h>;

    #[inline]
    fn next(&mut self) -> Option<Typed<'h>> {
        match self {
            Items::Parts(parts) => parts.next(),
            Items::List(list, ty) => {
                let value;
                (value, *list) = list.uncons()?;
                Some(Typed { value, ty: *ty })
            }
        }
    }
}

pub fn print<'h, N: Notation>(cx: &'h Context, value: Typed<'h>) -> Outcome<String> {
    let mut printer = Printer { cx, text: String::new(), rest: Vec::new() };
    N::start(&mut printer, value, false)?;
    while let Some(rest) = printer.rest.last_mut() {
        // Sharing lets a small value have a text of any length.
        cx.check(printer.text.len())?;
        let is_argument = matches!(rest, Rest::Arguments(_));
        match rest.advance::<N>(&mut printer.text) {
            Some(part) => N::start(&mut printer, part, is_argument)?,
            None => _ = printer.rest.pop(),
        }
    }
    Ok(printer.text)
}

impl<'h> Rest<'h> {
    /// Writes up to its next part, and returns that.
    #[inline]
    fn advance<N: Notation>(&mut self, text: &mut String) -> Option<Typed<'h>> {
        match self {
            Rest::Text(last) => {
                text.push_str(last);
                None
            }
            Rest::Commas { items, labels, is_first, close } => {
                let Some(item) = items.next() else {
                    text.push_str(close);
                    return None;
                };
                if !std::mem::take(is_first) {
                    text.push_str(N::COMMA);
                }
                if let Some(label) = labels.split_off_first() {
                    N::label(text, label);
                }
                Some(item)
            }
            Rest::Arguments(parts) => parts.next().inspect(|_| text.push(' ')),
        }
    }
}

impl<'h> Printer<'h> {
    /// Puts brackets around the rest of the value that is being started.
    #[inline]
    pub fn enclose(&mut self, open: &str, close: &'static str) {
        self.text.push_str(open);
        self.rest.push(Rest::Text(close));
    }

    /// Ends the value with items in brackets, each after its label if there are any.
    #[inline]
    pub fn commas(&mut self, open: &str, items: Items<'h>, labels: &'static [String], close: &'static str) {
        self.text.push_str(open);
        self.rest.push(Rest::Commas { items, labels, is_first: true, close });
    }

    /// Ends the value with a space and an argument for each part.
    #[inline]
    pub fn arguments(&mut self, parts: Parts<'h>) {
        self.rest.push(Rest::Arguments(parts));
    }
}

/// Writes a string in quotes. `other` must take care of what is not printable ASCII and has no short escape.
#[inline]
pub fn quote(out: &mut String, text: &str, other: impl Fn(&mut String, char)) {
    out.push('"');
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'"');
    let (plain, rest) = text.split_at(text.bytes().take_while(is_plain).count());
    out.push_str(plain);
    for character in rest.chars() {
        match character {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\\' | '"' => out.extend(['\\', character]),
            _ => other(out, character),
        }
    }
    out.push('"');
}
