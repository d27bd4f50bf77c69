//! `show`: a value as the source text that would make it, written without recursion.

use rpcc_abi::descriptor::DataRole;
use rpcc_pure::text;

use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Outcome};
use crate::value::map::Entries;
use crate::value::types::{DataType, Kind, Parts, Type, Typed};

struct Printer<'h> {
    cx: &'h Context,
    text: String,
    /// What is left to write of the values that have been started, innermost last.
    rest: Vec<Rest<'h>>,
}

enum Rest<'h> {
    Text(&'static str),
    Commas { items: Items<'h>, labels: &'static [String], is_first: bool, close: &'static str },
    Arguments(Parts<'h>),
}

enum Items<'h> {
    Parts(Parts<'h>),
    /// A `List`, and the type of its elements.
    List(Value<'h>, Type),
    Keys(Box<Entries<'h>>),
    Pairs(Box<Entries<'h>>),
}

enum Item<'h> {
    Value(Typed<'h>),
    Argument(Typed<'h>),
    Pair(Parts<'h>),
}

pub fn show<'h>(cx: &'h Context, value: Typed<'h>) -> Outcome<String> {
    let mut printer = Printer { cx, text: String::new(), rest: Vec::new() };
    printer.start(value, false)?;
    while let Some(rest) = printer.rest.last_mut() {
        // Sharing lets a small value have a text of any length.
        cx.check(printer.text.len())?;
        match rest.advance(&mut printer.text) {
            Some(Item::Value(part)) => printer.start(part, false)?,
            Some(Item::Argument(part)) => printer.start(part, true)?,
            Some(Item::Pair(parts)) => printer.commas("(", Items::Parts(parts), &[], ")"),
            None => _ = printer.rest.pop(),
        }
    }
    Ok(printer.text)
}

impl<'h> Items<'h> {
    #[inline]
    fn next(&mut self) -> Option<Item<'h>> {
        match self {
            Items::Parts(parts) => parts.next().map(Item::Value),
            Items::List(list, ty) => {
                let value;
                (value, *list) = list.uncons()?;
                Some(Item::Value(Typed { value, ty: *ty }))
            }
            Items::Keys(entries) => entries.next()?.next().map(Item::Value),
            Items::Pairs(entries) => entries.next().map(Item::Pair),
        }
    }
}

impl<'h> Rest<'h> {
    /// Writes up to its next part, and returns that.
    #[inline]
    fn advance(&mut self, text: &mut String) -> Option<Item<'h>> {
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
                    text.push_str(", ");
                }
                if let Some(label) = labels.split_off_first() {
                    text.extend([label, " = "]);
                }
                Some(item)
            }
            Rest::Arguments(parts) => parts.next().inspect(|_| text.push(' ')).map(Item::Argument),
        }
    }
}

impl<'h> Printer<'h> {
    /// Writes a value that has no parts, or starts one that has.
    fn start(&mut self, Typed { value, ty }: Typed<'h>, is_argument: bool) -> Outcome<()> {
        match self.cx.kind(ty) {
            Kind::Unit => self.text.push_str("()"),
            Kind::Int => self.number(itoa::Buffer::new().format(value.int()), is_argument),
            Kind::Float => self.number(&text::from_float(value.float()), is_argument),
            Kind::String => text::quote(&mut self.text, value.text(), character),
            Kind::Bytes => self.bytes(value.byte_slice(), is_argument)?,
            Kind::Tuple(fields) => self.commas("(", Items::Parts(fields.of(value)), &[], ")"),
            Kind::Data(data) => self.data(data, value, is_argument),
            Kind::Array(element) => {
                self.parenthesise(is_argument);
                self.commas("Array.fromList [", Items::Parts(Parts::elements(value, element)), &[], "]");
            }
            Kind::Function { .. } | Kind::Forall(_) => self.text.push_str("<fun>"),
            Kind::Ref { .. } => self.text.push_str("<ref>"),
            Kind::Sealed(_) => self.text.push_str("<sealed>"),
            Kind::Table { .. } => self.text.push_str("<table>"),
            Kind::Opaque => return Err(Failure::new("cannot show a value whose type is not known")),
        }
        Ok(())
    }

    fn data(&mut self, data: DataType, value: Value<'h>, is_argument: bool) {
        let constructor = &data.constructors()[value.tag() as usize];
        let parts = data.fields(value.tag()).of(value);
        let role = data.role();
        if let (DataRole::List, Some(element)) = (role, data.arguments().next()) {
            return self.commas("[", Items::List(value, element), &[], "]");
        }
        self.parenthesise(is_argument && (parts.len() > 0 || role == DataRole::Map));
        match role {
            DataRole::Map => {
                self.commas("Map.fromList [", Items::Pairs(Entries::of_map(data, value).into()), &[], "]")
            }
            DataRole::Set => self.commas(
                "Set.fromList [",
                Items::Keys(Entries::of_set(self.cx, data, value).into()),
                &[],
                "]",
            ),
            _ if constructor.labels.is_empty() => {
                self.text.push_str(if role == DataRole::Time {
                    "Time.fromMillis"
                } else {
                    &constructor.name
                });
                self.rest.push(Rest::Arguments(parts));
            }
            _ => {
                self.text.push_str(&constructor.name);
                self.commas(" { ", Items::Parts(parts), &constructor.labels, " }");
            }
        }
    }

    fn bytes(&mut self, bytes: &[u8], is_argument: bool) -> Outcome<()> {
        self.cx.check(self.text.len() + bytes.len() * "255, ".len())?;
        self.parenthesise(is_argument);
        self.text += &format!("Bytes.fromList {bytes:?}");
        Ok(())
    }

    fn number(&mut self, digits: &str, is_argument: bool) {
        self.parenthesise(is_argument && digits.starts_with('-'));
        self.text.push_str(digits);
    }

    /// Puts brackets around the rest of the value that is being started.
    #[inline]
    fn parenthesise(&mut self, needed: bool) {
        if needed {
            self.text.push('(');
            self.rest.push(Rest::Text(")"));
        }
    }

    /// Ends the value with items in brackets, each after its label if there are any.
    #[inline]
    fn commas(&mut self, open: &str, items: Items<'h>, labels: &'static [String], close: &'static str) {
        self.text.push_str(open);
        self.rest.push(Rest::Commas { items, labels, is_first: true, close });
    }
}

fn character(text: &mut String, character: char) {
    if character.is_control() { text.extend(character.escape_unicode()) } else { text.push(character) }
}
