//! The text of a value, as `show` gives it.

use rpcc_abi::descriptor::DataRole;
use rpcc_pure::text::from_float;

use crate::term::{Owner, Program, Variant};
use crate::value::{Head, Value};

/// What is still to be written.
enum Piece<'a> {
    Text(&'a str),
    Value(&'a Value),
    /// A value as a constructor's argument, where it may need parentheses.
    Argument(&'a Value),
}

pub fn show(program: &Program, value: &Value) -> String {
    let mut text = String::new();
    let mut pending = vec![Piece::Value(value)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(part) => text.push_str(part),
            Piece::Argument(value) if needs_parentheses(value) => {
                pending.extend([Piece::Text(")"), Piece::Value(value), Piece::Text("(")]);
            }
            Piece::Value(value) | Piece::Argument(value) => match value {
                Value::Unit => text.push_str("()"),
                Value::Int(number) => text.push_str(&number.to_string()),
                Value::Float(number) => text.push_str(&from_float(*number)),
                Value::Bool(truth) => text.push_str(if *truth { "True" } else { "False" }),
                Value::Loc(tier) => text.push_str(tier.name()),
                Value::String(string) => quote(string, &mut text),
                Value::Bytes(bytes) => text.push_str(&format!("Bytes.fromList {:?}", &bytes[..])),
                Value::Ref(_) | Value::Mutable(_) => text.push_str("<ref>"),
                Value::Table(_) => text.push_str("<table>"),
                Value::Object(object) => {
                    pending.extend(pieces(program, object.head, value).into_iter().rev())
                }
            },
        }
    }
    text
}

fn needs_parentheses(value: &Value) -> bool {
    match value {
        Value::Int(number) => *number < 0,
        Value::Float(number) => number.is_sign_negative() && !number.is_nan(),
        Value::Bytes(_) => true,
        _ if value.role() == Some(DataRole::Map) => true,
        Value::Object(object) => match object.head {
            Head::Data(variant) => {
                variant.owner != Owner::Predefined(DataRole::List) && !object.fields.is_empty()
            }
            head => head == Head::Array,
        },
        _ => false,
    }
}

fn pieces<'a>(program: &'a Program, head: Head, value: &'a Value) -> Vec<Piece<'a>> {
    match head {
        Head::Tuple => enclosed("(", value.fields().iter(), ")"),
        Head::Array => enclosed("Array.fromList [", value.fields().iter(), "]"),
        Head::Data(Variant { owner: Owner::Predefined(DataRole::List), .. }) => {
            enclosed("[", value.items(), "]")
        }
        _ if value.role() == Some(DataRole::Set) => {
            enclosed("Set.fromList [", value.fields()[0].entries().map(|entry| &entry[0]), "]")
        }
        _ if value.role() == Some(DataRole::Map) => {
            let pair =
                |entry: &'a [Value]| [Piece::Text(", ")].into_iter().chain(enclosed("(", entry.iter(), ")"));
            let pairs = value.entries().flat_map(pair).skip(1);
            [Piece::Text("Map.fromList [")].into_iter().chain(pairs).chain([Piece::Text("]")]).collect()
        }
        Head::Data(variant) => {
            let (name, labels) = program.names(variant);
            let mut pieces = vec![Piece::Text(name)];
            if labels.is_empty() {
                pieces.extend(
                    value.fields().iter().flat_map(|field| [Piece::Text(" "), Piece::Argument(field)]),
                );
                return pieces;
            }
            for (index, (label, field)) in labels.iter().zip(value.fields()).enumerate() {
                let before = if index == 0 { " { " } else { ", " };
                pieces.extend([
                    Piece::Text(before),
                    Piece::Text(label),
                    Piece::Text(" = "),
                    Piece::Value(field),
                ]);
            }
            pieces.push(Piece::Text(" }"));
            pieces
        }
        Head::Sealed => vec![Piece::Text("<sealed>")],
        _ => vec![Piece::Text("<fun>")],
    }
}

fn enclosed<'a>(open: &'a str, items: impl Iterator<Item = &'a Value>, close: &'a str) -> Vec<Piece<'a>> {
    let separated = items.flat_map(|item| [Piece::Text(", "), Piece::Value(item)]).skip(1);
    [Piece::Text(open)].into_iter().chain(separated).chain([Piece::Text(close)]).collect()
}

fn quote(string: &str, text: &mut String) {
    text.push('"');
    for character in string.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' | '"' => text.extend(character.escape_default()),
            _ if character.is_control() => text.extend(character.escape_unicode()),
            _ => text.push(character),
        }
    }
    text.push('"');
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_arguments_get_parentheses() {
        let some = |value| Value::option(Some(value));
        let value =
            Value::list([Value::Int(-1), some(some(Value::Float(-0.0))), Value::string("é\"\n\u{1f}")]);
        assert_eq!(show(&Program::default(), &value), r#"[-1, Some (Some (-0.0)), "é\"\n\u{1f}"]"#);
    }

    #[test]
    fn deep_values_show_without_recursion() {
        let deep = (0..200_000).fold(Value::Unit, |inner, _| Value::list([inner]));
        assert_eq!(show(&Program::default(), &deep).len(), 400_002);
    }
}
