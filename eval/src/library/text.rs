//! Strings, counted in code points.

use rpcc_abi::Prim;
use sha2::{Digest, Sha256};

use crate::show::show_float;
use crate::value::Value::{self, Bool, Float, Int, String as Text};

/// `None` unless this is a primitive on text with arguments of its types.
pub fn run(prim: Prim, args: &[Value]) -> Option<Value> {
    let length = |text: &str| text.chars().count() as i64;
    let count = |number: i64| usize::try_from(number).unwrap_or(0);
    Some(match (prim, args) {
        (Prim::Concat, [Text(a), Text(b)]) => Value::string([a.as_str(), b].concat()),
        (Prim::IntToString, [Int(number)]) => Value::string(number.to_string()),
        (Prim::FloatToFixed, [Int(digits), Float(number)]) if number.is_finite() => {
            Value::string(format!("{number:.*}", count(*digits).min(100)))
        }
        (Prim::FloatToFixed, [_, Float(number)]) => Value::string(show_float(*number)),
        (Prim::StringLength, [Text(text)]) => Int(length(text)),
        (Prim::StringSlice, [Int(from), Int(to), Text(text)]) => {
            Value::string(text.chars().take(count(*to)).skip(count(*from)).collect::<String>())
        }
        (Prim::StringIndexOf, [Text(part), Text(text)]) => {
            Int(text.find(part.as_str()).map_or(-1, |at| length(&text[..at])))
        }
        (Prim::StringStartsWith, [Text(part), Text(text)]) => Bool(text.starts_with(part.as_str())),
        (Prim::StringEndsWith, [Text(part), Text(text)]) => Bool(text.ends_with(part.as_str())),
        (Prim::StringSplit, [Text(separator), Text(text)]) if separator.is_empty() => {
            Value::list(text.chars().map(Value::string))
        }
        (Prim::StringSplit, [Text(separator), Text(text)]) => {
            Value::list(text.split(separator.as_str()).map(Value::string))
        }
        (Prim::StringWords, [Text(text)]) => Value::list(text.split_whitespace().map(Value::string)),
        (Prim::StringJoin, [Text(separator), parts]) => {
            let parts =
                parts.items().map(|part| if let Text(part) = part { Some(part.as_str()) } else { None });
            Value::string(parts.collect::<Option<Vec<_>>>()?.join(separator))
        }
        (Prim::StringTrimStart, [Text(text)]) => Value::string(text.trim_start()),
        (Prim::StringTrimEnd, [Text(text)]) => Value::string(text.trim_end()),
        (Prim::StringToUpper, [Text(text)]) => Value::string(text.to_uppercase()),
        (Prim::StringToLower, [Text(text)]) => Value::string(text.to_lowercase()),
        (Prim::StringToCodes, [Text(text)]) => {
            Value::list(text.chars().map(|character| Int(u32::from(character).into())))
        }
        (Prim::StringFromCodes, [codes]) => Value::string(codes.items().map(character).collect::<String>()),
        (Prim::StringToInt, [Text(text)]) => Value::option(text.parse().ok().map(Int)),
        (Prim::StringToFloat, [Text(text)]) => Value::option(parse_float(text).map(Float)),
        (Prim::Sha256, [Text(text)]) => Value::string(
            Sha256::digest(text.as_bytes()).iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
        ),
        _ => return None,
    })
}

fn character(code: &Value) -> char {
    let Int(code) = code else { return char::REPLACEMENT_CHARACTER };
    u32::try_from(*code).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Rust also reads `inf` and `nan` in any case; the language reads only the words that `show` writes.
fn parse_float(text: &str) -> Option<f64> {
    let is_word = matches!(text, "NaN" | "Infinity" | "-Infinity");
    (is_word || text.contains(|character: char| character.is_ascii_digit())).then(|| text.parse().ok())?
}
