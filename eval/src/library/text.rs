//! Strings, counted in code points.

use rpcc_abi::Prim;
use rpcc_pure::{crypto, text};

use crate::value::Value::{self, Bool, Float, Int, String as Text};

/// `None` unless this is a primitive on text with arguments of its types.
pub fn run(prim: Prim, args: &[Value]) -> Option<Value> {
    Some(match (prim, args) {
        (Prim::Concat, [Text(a), Text(b)]) => Value::string([a.as_str(), b].concat()),
        (Prim::IntToString, [Int(number)]) => Value::string(number.to_string()),
        (Prim::FloatToFixed, [Int(digits), Float(number)]) => Value::string(text::to_fixed(*digits, *number)),
        (Prim::StringLength, [Text(text)]) => Int(text::length(text)),
        (Prim::StringSlice, [Int(from), Int(to), Text(text)]) => Value::string(text::slice(*from, *to, text)),
        (Prim::StringIndexOf, [Text(part), Text(text)]) => Int(text::index_of(part, text)),
        (Prim::StringStartsWith, [Text(part), Text(text)]) => Bool(text.starts_with(part.as_str())),
        (Prim::StringEndsWith, [Text(part), Text(text)]) => Bool(text.ends_with(part.as_str())),
        (Prim::StringSplit, [Text(separator), Text(text)]) => {
            Value::list(text::split::<_, Vec<_>>(separator, text, Value::string))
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
        (Prim::StringFromCodes, [codes]) => {
            let character =
                |code: &Value| if let Int(code) = code { Some(text::character(*code)) } else { None };
            Value::string(codes.items().map(character).collect::<Option<String>>()?)
        }
        (Prim::StringToInt, [Text(text)]) => Value::option(text.parse().ok().map(Int)),
        (Prim::StringToFloat, [Text(text)]) => Value::option(text::to_float(text).map(Float)),
        (Prim::Sha256, [Text(text)]) => Value::string(crypto::sha256(text)),
        _ => return None,
    })
}
