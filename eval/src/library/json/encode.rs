//! From a value to JSON text.

use rpcc_abi::descriptor::DataRole;

use crate::show::show_float;
use crate::term::{Owner, Program, Variant};
use crate::value::{Head, Value};

/// What is still to be written.
enum Piece<'a> {
    Text(&'static str),
    Quoted(&'a str),
    Value(&'a Value),
}

pub fn encode(program: &Program, value: &Value) -> Result<String, String> {
    let mut text = String::new();
    let mut pending = vec![Piece::Value(value)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(part) => text.push_str(part),
            Piece::Quoted(string) => quote(string, &mut text),
            Piece::Value(Value::Unit) => text.push_str("null"),
            Piece::Value(Value::Bool(truth)) => text.push_str(&truth.to_string()),
            Piece::Value(Value::Int(number)) => text.push_str(&number.to_string()),
            Piece::Value(Value::Float(number)) if number.is_finite() => text.push_str(&show_float(*number)),
            Piece::Value(Value::Float(number)) => {
                return Err(format!("JSON has no form for {}", show_float(*number)));
            }
            Piece::Value(Value::String(string)) => quote(string, &mut text),
            Piece::Value(value) => {
                pending.extend(
                    pieces(program, value).ok_or("JSON has no form for this value")?.into_iter().rev(),
                );
            }
        }
    }
    Ok(text)
}

fn pieces<'a>(program: &'a Program, value: &'a Value) -> Option<Vec<Piece<'a>>> {
    let fields = value.fields();
    let variant = match value.head()? {
        Head::Tuple | Head::Array => return Some(array(fields.iter())),
        Head::Data(variant) => variant,
        _ => return None,
    };
    let (name, labels) = program.names(variant);
    Some(match (variant.owner, fields) {
        (Owner::Predefined(DataRole::List), _) => array(value.items()),
        (Owner::Predefined(DataRole::Option), []) => vec![Piece::Text("null")],
        (Owner::Predefined(DataRole::Option), [content]) if !may_be_null(content) => {
            vec![Piece::Value(content)]
        }
        (Owner::Predefined(DataRole::Option), _) => array(fields.iter()),
        (_, []) => vec![Piece::Quoted(name)],
        (Owner::Declared(data), _) if !labels.is_empty() && program.datas[data].constructors.len() == 1 => {
            object(labels, fields)
        }
        _ => {
            let mut pieces = vec![Piece::Text("{"), Piece::Quoted(name), Piece::Text(":")];
            pieces.extend(if labels.is_empty() { array(fields.iter()) } else { object(labels, fields) });
            pieces.push(Piece::Text("}"));
            pieces
        }
    })
}

fn may_be_null(value: &Value) -> bool {
    matches!(value, Value::Unit)
        || matches!(
            value.head(),
            Some(Head::Data(Variant { owner: Owner::Predefined(DataRole::Option), .. }))
        )
}

fn array<'a>(items: impl Iterator<Item = &'a Value>) -> Vec<Piece<'a>> {
    let separated = items.flat_map(|item| [Piece::Text(","), Piece::Value(item)]).skip(1);
    [Piece::Text("[")].into_iter().chain(separated).chain([Piece::Text("]")]).collect()
}

fn object<'a>(labels: &'a [String], fields: &'a [Value]) -> Vec<Piece<'a>> {
    let member = |(label, field): (&'a String, _)| {
        [Piece::Text(","), Piece::Quoted(label), Piece::Text(":"), Piece::Value(field)]
    };
    let separated = labels.iter().zip(fields).flat_map(member).skip(1);
    [Piece::Text("{")].into_iter().chain(separated).chain([Piece::Text("}")]).collect()
}

fn quote(string: &str, text: &mut String) {
    text.push('"');
    for character in string.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' | '"' => text.extend(character.escape_default()),
            ..' ' => text.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => text.push(character),
        }
    }
    text.push('"');
}
