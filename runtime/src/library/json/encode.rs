//! From a value to JSON text.

use std::fmt::Write;

use rpcc_abi::descriptor::DataRole;

use super::{is_nullable, no_form};
use crate::failure::{Failure, Outcome};
use crate::machine::{Context, Value};
use crate::show;
use crate::types::{DataType, Kind, Parts, Type, Typed};

/// An array or an object that has been opened.
struct Open<'h> {
    members: Members<'h>,
    labels: &'static [String],
    close: &'static str,
}

enum Members<'h> {
    Parts(Parts<'h>),
    List(Value<'h>, Type),
}

impl<'h> Iterator for Members<'h> {
    type Item = Typed<'h>;

    fn next(&mut self) -> Option<Typed<'h>> {
        match self {
            Members::Parts(parts) => parts.next(),
            Members::List(list, ty) => {
                let (value, rest) = list.uncons()?;
                *list = rest;
                Some(Typed { value, ty: *ty })
            }
        }
    }
}

struct Encoder<'h> {
    cx: &'h Context,
    text: String,
    open: Vec<Open<'h>>,
}

pub fn encode<'h>(cx: &'h Context, value: Typed<'h>) -> Outcome<String> {
    let mut encoder = Encoder { cx, text: String::new(), open: Vec::new() };
    encoder.value(value)?;
    while let Some(open) = encoder.open.last_mut() {
        cx.check(encoder.text.len())?;
        let Some(member) = open.members.next() else {
            encoder.text.push_str(open.close);
            encoder.open.pop();
            continue;
        };
        if !encoder.text.ends_with(['[', '{']) {
            encoder.text.push(',');
        }
        if let Some(label) = open.labels.split_off_first() {
            quote(&mut encoder.text, label);
            encoder.text.push(':');
        }
        encoder.value(member)?;
    }
    Ok(encoder.text)
}

impl<'h> Encoder<'h> {
    /// Writes a scalar, or opens a container.
    fn value(&mut self, Typed { value, ty }: Typed<'h>) -> Outcome<()> {
        match self.cx.kind(ty) {
            Kind::Unit => self.text.push_str("null"),
            Kind::Int => self.text.push_str(itoa::Buffer::new().format(value.int())),
            Kind::Float if value.float().is_finite() => self.text.push_str(&show::float(value.float())),
            Kind::Float => {
                return Err(Failure::new(format!("JSON has no form for {}", show::float(value.float()))));
            }
            Kind::String => quote(&mut self.text, value.text()),
            Kind::Tuple(fields) => self.array(Members::Parts(fields.of(value))),
            Kind::Array(element) => self.array(Members::Parts(Parts::elements(value, element))),
            Kind::Data(data) => return self.data(data, value),
            _ => return Err(no_form()),
        }
        Ok(())
    }

    fn data(&mut self, data: DataType, value: Value<'h>) -> Outcome<()> {
        let constructor = &data.constructors()[value.tag() as usize];
        let parts = data.fields(value.tag()).of(value);
        match (data.role(), { parts }.next()) {
            (DataRole::Bool, _) => self.text.push_str(if value.tag() == 1 { "true" } else { "false" }),
            (DataRole::List, None) => self.text.push_str("[]"),
            (DataRole::List, Some(first)) => self.array(Members::List(value, first.ty)),
            (DataRole::Option, None) => self.text.push_str("null"),
            (DataRole::Option, Some(content)) if is_nullable(self.cx, content.ty) => {
                self.array(Members::Parts(parts))
            }
            // The content is no `Option`, so this recursion is one level deep.
            (DataRole::Option, Some(content)) => return self.value(content),
            (_, None) => quote(&mut self.text, &constructor.name),
            (_, Some(_)) => {
                let is_record = !constructor.labels.is_empty();
                let is_named = !is_record || data.constructors().len() > 1;
                if is_named {
                    self.text.push('{');
                    quote(&mut self.text, &constructor.name);
                    self.text.push(':');
                }
                self.text.push(if is_record { '{' } else { '[' });
                let close = match (is_record, is_named) {
                    (true, true) => "}}",
                    (true, false) => "}",
                    (false, _) => "]}",
                };
                self.open.push(Open { members: Members::Parts(parts), labels: &constructor.labels, close });
            }
        }
        Ok(())
    }

    fn array(&mut self, members: Members<'h>) {
        self.text.push('[');
        self.open.push(Open { members, labels: &[], close: "]" });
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
            ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push('"');
}
