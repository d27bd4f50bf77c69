//! `show`: a value as the source text that would make it.

use rpcc_abi::descriptor::DataRole;

use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Outcome};
use crate::value::printer::{self, Items, Notation, Printer};
use crate::value::types::{DataType, Kind, Parts, Typed};

pub fn show<'h>(cx: &'h Context, value: Typed<'h>) -> Outcome<String> {
    printer::print::<Source>(cx, value)
}

struct Source;

impl Notation for Source {
    const COMMA: &'static str = ", ";

    fn start<'h>(out: &mut Printer<'h>, Typed { value, ty }: Typed<'h>, is_argument: bool) -> Outcome<()> {
        match out.cx.kind(ty) {
            Kind::Unit => out.text.push_str("()"),
            Kind::Int => number(out, itoa::Buffer::new().format(value.int()), is_argument),
            Kind::Float => number(out, &float(value.float()), is_argument),
            Kind::String => printer::quote(&mut out.text, value.text(), character),
            Kind::Tuple(fields) => out.commas("(", Items::Parts(fields.of(value)), &[], ")"),
            Kind::Data(data) => constructor(out, data, value, is_argument),
            Kind::Array(element) => {
                parenthesise(out, is_argument);
                out.commas("Array.fromList [", Items::Parts(Parts::elements(value, element)), &[], "]");
            }
            Kind::Function { .. } | Kind::Family(_) => out.text.push_str("<fun>"),
            Kind::Ref { .. } => out.text.push_str("<ref>"),
            Kind::Sealed(_) => out.text.push_str("<sealed>"),
            Kind::Table { .. } => out.text.push_str("<table>"),
            Kind::Opaque => return Err(Failure::new("cannot show a value whose type is not known")),
        }
        Ok(())
    }

    fn label(text: &mut String, label: &str) {
        text.extend([label, " = "]);
    }
}

fn constructor<'h>(out: &mut Printer<'h>, data: DataType, value: Value<'h>, is_argument: bool) {
    if let (DataRole::List, Some(element)) = (data.role(), data.arguments().next()) {
        return out.commas("[", Items::List(value, element), &[], "]");
    }
    let constructor = &data.constructors()[value.tag() as usize];
    let parts = data.fields(value.tag()).of(value);
    parenthesise(out, is_argument && parts.len() > 0);
    out.text.push_str(&constructor.name);
    if constructor.labels.is_empty() {
        out.arguments(parts);
    } else {
        out.commas(" { ", Items::Parts(parts), &constructor.labels, " }");
    }
}

fn parenthesise(out: &mut Printer<'_>, needed: bool) {
    if needed {
        out.enclose("(", ")");
    }
}

fn number(out: &mut Printer<'_>, digits: &str, is_argument: bool) {
    parenthesise(out, is_argument && digits.starts_with('-'));
    out.text.push_str(digits);
}

fn character(text: &mut String, character: char) {
    if character.is_control() { text.extend(character.escape_unicode()) } else { text.push(character) }
}

/// The shortest text that reads back as `number`.
pub fn float(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".to_owned(),
        f64::NEG_INFINITY => "-Infinity".to_owned(),
        _ => format!("{number:?}"),
    }
}
