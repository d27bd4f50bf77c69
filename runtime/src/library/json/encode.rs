//! From a value to JSON text.

use std::fmt::Write;

use rpcc_abi::descriptor::DataRole;

use super::{is_nullable, no_form};
use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Outcome};
use crate::value::printer::{self, Items, Notation, Printer};
use crate::value::show;
use crate::value::types::{DataType, Kind, Parts, Typed};

pub fn encode<'h>(cx: &'h Context, value: Typed<'h>) -> Outcome<String> {
    printer::print::<Json>(cx, value)
}

struct Json;

impl Notation for Json {
    const COMMA: &'static str = ",";

    fn start<'h>(out: &mut Printer<'h>, Typed { value, ty }: Typed<'h>, _: bool) -> Outcome<()> {
        match out.cx.kind(ty) {
            Kind::Unit => out.text.push_str("null"),
            Kind::Int => out.text.push_str(itoa::Buffer::new().format(value.int())),
            Kind::Float if value.float().is_finite() => out.text.push_str(&show::float(value.float())),
            Kind::Float => {
                return Err(Failure::new(format!("JSON has no form for {}", show::float(value.float()))));
            }
            Kind::String => quote(&mut out.text, value.text()),
            Kind::Tuple(fields) => array(out, Items::Parts(fields.of(value))),
            Kind::Array(element) => array(out, Items::Parts(Parts::elements(value, element))),
            Kind::Data(data) => return constructor(out, data, value),
            _ => return Err(no_form()),
        }
        Ok(())
    }

    fn label(text: &mut String, label: &str) {
        quote(text, label);
        text.push(':');
    }
}

fn constructor<'h>(out: &mut Printer<'h>, data: DataType, value: Value<'h>) -> Outcome<()> {
    let constructor = &data.constructors()[value.tag() as usize];
    let parts = data.fields(value.tag()).of(value);
    match (data.role(), { parts }.next()) {
        (DataRole::Bool, _) => out.text.push_str(if value.tag() == 1 { "true" } else { "false" }),
        (DataRole::List, None) => out.text.push_str("[]"),
        (DataRole::List, Some(first)) => array(out, Items::List(value, first.ty)),
        (DataRole::Option, None) => out.text.push_str("null"),
        (DataRole::Option, Some(content)) if is_nullable(out.cx, content.ty) => {
            array(out, Items::Parts(parts))
        }
        // The content is no `Option`, so this recursion is one level deep.
        (DataRole::Option, Some(content)) => return Json::start(out, content, false),
        (_, None) => quote(&mut out.text, &constructor.name),
        (_, Some(_)) => {
            let is_record = !constructor.labels.is_empty();
            if !is_record || data.constructors().len() > 1 {
                out.enclose("{", "}");
                Json::label(&mut out.text, &constructor.name);
            }
            let (open, close) = if is_record { ("{", "}") } else { ("[", "]") };
            out.commas(open, Items::Parts(parts), &constructor.labels, close);
        }
    }
    Ok(())
}

fn array<'h>(out: &mut Printer<'h>, items: Items<'h>) {
    out.commas("[", items, &[], "]");
}

fn quote(out: &mut String, text: &str) {
    printer::quote(out, text, |out, character| match character {
        ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
        _ => out.push(character),
    });
}
