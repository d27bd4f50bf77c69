//! `show`: a value as the source text that would make it.

use std::fmt::Write;

use rpcc_abi::descriptor::DataRole;

use crate::failure::{Failure, Outcome};
use crate::machine::{Context, Value};
use crate::types::{DataType, Kind, Parts, Type, Typed};

/// What is left to write of a value that has been opened.
enum Rest<'h> {
    Text(&'static str),
    /// Parts with a comma before each but the first, and with their labels if they have any.
    Commas {
        parts: Parts<'h>,
        labels: &'static [String],
        first: bool,
    },
    Arguments(Parts<'h>),
    List {
        list: Value<'h>,
        element: Type,
        first: bool,
    },
}

struct Printer<'h> {
    cx: &'h Context,
    text: String,
    rest: Vec<Rest<'h>>,
}

pub fn show<'h>(cx: &'h Context, value: Typed<'h>) -> Outcome<String> {
    let mut printer = Printer { cx, text: String::new(), rest: Vec::new() };
    printer.open(value, false)?;
    while let Some(rest) = printer.rest.pop() {
        // Sharing lets a small value have a text of any length.
        cx.check(printer.text.len())?;
        printer.resume(rest)?;
    }
    Ok(printer.text)
}

impl<'h> Printer<'h> {
    fn open(&mut self, Typed { value, ty }: Typed<'h>, is_argument: bool) -> Outcome<()> {
        match self.cx.kind(ty) {
            Kind::Unit => self.text.push_str("()"),
            Kind::Int => self.number(itoa::Buffer::new().format(value.int()), is_argument),
            Kind::Float => self.number(&float(value.float()), is_argument),
            Kind::String => quote(&mut self.text, value.text()),
            Kind::Tuple(fields) => self.commas("(", fields.of(value), &[], ")"),
            Kind::Data(data) => self.data(data, value, is_argument),
            Kind::Array(element) => {
                self.parenthesise(is_argument);
                self.commas("Array.fromList [", Parts::elements(value, element), &[], "]");
            }
            Kind::Function { .. } | Kind::Family(_) => self.text.push_str("<fun>"),
            Kind::Ref { .. } => self.text.push_str("<ref>"),
            Kind::Sealed(_) => self.text.push_str("<sealed>"),
            Kind::Table { .. } => self.text.push_str("<table>"),
            Kind::Opaque => return Err(Failure::new("cannot show a value whose type is not known")),
        }
        Ok(())
    }

    fn data(&mut self, data: DataType, value: Value<'h>, is_argument: bool) {
        if let (DataRole::List, Some(element)) = (data.role(), data.arguments().next()) {
            self.text.push('[');
            self.rest.extend([Rest::Text("]"), Rest::List { list: value, element, first: true }]);
            return;
        }
        let constructor = &data.constructors()[value.tag() as usize];
        let parts = data.fields(value.tag()).of(value);
        self.parenthesise(is_argument && parts.len() > 0);
        self.text.push_str(&constructor.name);
        if constructor.labels.is_empty() {
            self.rest.push(Rest::Arguments(parts));
        } else {
            self.commas(" { ", parts, &constructor.labels, " }");
        }
    }

    fn resume(&mut self, rest: Rest<'h>) -> Outcome<()> {
        match rest {
            Rest::Text(text) => self.text.push_str(text),
            Rest::Commas { mut parts, mut labels, first } => {
                let Some(part) = parts.next() else { return Ok(()) };
                self.text.push_str(if first { "" } else { ", " });
                if let Some(label) = labels.split_off_first() {
                    self.text.extend([label, " = "]);
                }
                self.rest.push(Rest::Commas { parts, labels, first: false });
                self.open(part, false)?;
            }
            Rest::Arguments(mut parts) => {
                let Some(part) = parts.next() else { return Ok(()) };
                self.text.push(' ');
                self.rest.push(Rest::Arguments(parts));
                self.open(part, true)?;
            }
            Rest::List { list, element, first } => {
                let Some((head, tail)) = list.uncons() else { return Ok(()) };
                self.text.push_str(if first { "" } else { ", " });
                self.rest.push(Rest::List { list: tail, element, first: false });
                self.open(Typed { value: head, ty: element }, false)?;
            }
        }
        Ok(())
    }

    fn commas(&mut self, open: &str, parts: Parts<'h>, labels: &'static [String], close: &'static str) {
        self.text.push_str(open);
        self.rest.extend([Rest::Text(close), Rest::Commas { parts, labels, first: true }]);
    }

    fn parenthesise(&mut self, needed: bool) {
        if needed {
            self.text.push('(');
            self.rest.push(Rest::Text(")"));
        }
    }

    fn number(&mut self, digits: &str, is_argument: bool) {
        self.parenthesise(is_argument && digits.starts_with('-'));
        self.text.push_str(digits);
    }
}

/// The shortest text that reads back as `number`.
pub fn float(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        _ => format!("{number:?}"),
    }
}

fn quote(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        match character {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\\' | '"' => out.extend(['\\', character]),
            _ if character.is_control() => _ = write!(out, "{}", character.escape_unicode()),
            _ => out.push(character),
        }
    }
    out.push('"');
}
