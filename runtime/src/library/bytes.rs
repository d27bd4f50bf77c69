//! The primitives of module `Bytes`.

use rpcc_abi::object::bytes::{SOURCE, START};
use rpcc_pure::bytes;

use crate::machine::{Context, Value};
use crate::value::failure::Outcome;

/// A copy of this many bytes is no larger than a slice, and lets its source be freed.
const LONGEST_COPY: i64 = 24;

export!(runtime bytes_slice(from, to, bytes));
fn bytes_slice<'h>(cx: &'h Context, from: i64, to: i64, bytes: Value<'h>) -> Outcome<Value<'h>> {
    if to - from <= LONGEST_COPY {
        return cx.bytes(&bytes.byte_slice()[from as usize..to as usize]);
    }
    let (start, source) =
        if bytes.is_raw() { (0, bytes) } else { (bytes.slot(START).int(), bytes.slot(SOURCE)) };
    let [from, to] = [from, to].map(|index| Value::scalar((start + index) as u64));
    cx.object(0, &[from, to, source])
}

export!(runtime bytes_from_list(numbers));
fn bytes_from_list<'h>(cx: &'h Context, numbers: Value<'h>) -> Outcome<Value<'h>> {
    cx.bytes(&numbers.items().map(|number| number.int() as u8).collect::<Vec<_>>())
}

export!(runtime bytes_concat(parts));
fn bytes_concat<'h>(cx: &'h Context, parts: Value<'h>) -> Outcome<Value<'h>> {
    let parts: Vec<&[u8]> = parts.items().map(Value::byte_slice).collect();
    // A list can hold one long part many times, so the result's size is checked before any work on it.
    cx.check(parts.iter().fold(0, |size: usize, part| size.saturating_add(part.len())))?;
    cx.bytes(&parts.concat())
}

export!(runtime bytes_to_string(bytes));
fn bytes_to_string<'h>(_: &'h Context, bytes: &'h [u8]) -> Outcome<Option<&'h str>> {
    Ok(str::from_utf8(bytes).ok())
}

export!(runtime bytes_to_base64(content));
fn bytes_to_base64(_: &Context, content: &[u8]) -> Outcome<String> {
    Ok(bytes::to_base64(content))
}

export!(runtime bytes_from_base64(text));
fn bytes_from_base64<'h>(cx: &'h Context, text: &str) -> Outcome<Option<Value<'h>>> {
    bytes::from_base64(text).map(|content| cx.bytes(&content)).transpose()
}
