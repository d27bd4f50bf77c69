//! Bytes, and instants as text.

use std::rc::Rc;

use rpcc_abi::Prim;
use rpcc_pure::multipart::{self, Part};
use rpcc_pure::{bytes, crypto, time};

use crate::value::Head;
use crate::value::Value::{self, Bytes, Int, String as Text};

/// `None` unless this is such a primitive with arguments of its types.
pub fn run(prim: Prim, args: &[Value]) -> Option<Value> {
    let index = |index: &i64| usize::try_from(*index).ok();
    Some(match (prim, args) {
        (Prim::BytesLength, [Bytes(bytes)]) => Int(bytes.len() as i64),
        (Prim::BytesAt, [Int(at), Bytes(bytes)]) => Int((*bytes.get(index(at)?)?).into()),
        (Prim::BytesSlice, [Int(from), Int(to), Bytes(bytes)]) => {
            Bytes(Rc::new(bytes.slice(index(from)?, index(to)?)?))
        }
        (Prim::BytesFromList, [numbers]) => {
            let byte =
                |number: &Value| if let Int(number) = number { u8::try_from(*number).ok() } else { None };
            Value::bytes(numbers.items().map(byte).collect::<Option<Vec<_>>>()?)
        }
        (Prim::BytesConcat, [parts]) => {
            let parts = parts.items().map(|part| if let Bytes(part) = part { Some(&part[..]) } else { None });
            Value::bytes(parts.collect::<Option<Vec<_>>>()?.concat())
        }
        (Prim::BytesFromString, [Text(text)]) => Value::bytes(text.as_bytes()),
        (Prim::BytesToString, [Bytes(bytes)]) => Value::option(str::from_utf8(bytes).ok().map(Value::string)),
        (Prim::BytesToBase64, [Bytes(content)]) => Value::string(bytes::to_base64(content)),
        (Prim::BytesFromBase64, [Text(text)]) => Value::option(bytes::from_base64(text).map(Value::bytes)),
        (Prim::HmacSha256, [Bytes(key), Bytes(message)]) => Value::bytes(crypto::hmac_sha256(key, message)),
        (Prim::HttpMultipart, [Text(content_type), Bytes(body)]) => {
            let pair = |first, second| Value::object(Head::Tuple, vec![first, second]);
            let part = |Part { name, file_name, media_type, content }| {
                let [file_name, media_type] =
                    [file_name, media_type].map(|text| Value::option(text.map(Value::string)));
                pair(pair(Value::string(name), file_name), pair(media_type, Value::bytes(content)))
            };
            Value::result(
                multipart::parse(content_type, body).map(|parts| Value::list(parts.into_iter().map(part))),
            )
        }
        (Prim::TimeToIso, [Int(millis)]) => Value::string(time::to_iso(*millis)),
        (Prim::TimeFromIso, [Text(text)]) => Value::option(time::from_iso(text).map(Int)),
        (Prim::TimeZoneOffset, [Text(zone), Int(millis)]) => {
            Value::option(time::zone_offset(zone, *millis).map(Int))
        }
        _ => return None,
    })
}
