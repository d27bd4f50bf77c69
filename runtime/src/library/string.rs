//! The primitives of module `String`.

use crate::machine::{Context, IntoValue, Value};
use crate::value::failure::Outcome;

export!(runtime string_length(text));
fn string_length(_: &Context, text: &str) -> Outcome<i64> {
    Ok(text.chars().count() as i64)
}

export!(runtime string_slice(from, to, text));
fn string_slice<'h>(_: &'h Context, from: i64, to: i64, text: &'h str) -> Outcome<&'h str> {
    let from = from.max(0);
    let rest = &text[offset(text, from)..];
    Ok(&rest[..offset(rest, to.saturating_sub(from))])
}

/// Where the code point at `index` starts, or the nearer end of the text.
fn offset(text: &str, index: i64) -> usize {
    let index = usize::try_from(index).unwrap_or(0);
    match text.as_bytes().get(..index) {
        None => text.len(),
        Some(prefix) if prefix.is_ascii() => index,
        Some(_) => text.char_indices().nth(index).map_or(text.len(), |(offset, _)| offset),
    }
}

export!(runtime string_index_of(part, text));
fn string_index_of(_: &Context, part: &str, text: &str) -> Outcome<i64> {
    Ok(text.find(part).map_or(-1, |offset| text[..offset].chars().count() as i64))
}

export!(runtime string_starts_with(part, text));
fn string_starts_with(_: &Context, part: &str, text: &str) -> Outcome<bool> {
    Ok(text.starts_with(part))
}

export!(runtime string_ends_with(part, text));
fn string_ends_with(_: &Context, part: &str, text: &str) -> Outcome<bool> {
    Ok(text.ends_with(part))
}

/// A `List` of the items. They go to the heap as they come, so that its limit bounds them.
fn list_of<'h>(cx: &'h Context, items: impl Iterator<Item: IntoValue<'h>>) -> Outcome<Vec<Value<'h>>> {
    items.map(|item| item.into_value(cx)).collect()
}

export!(runtime string_split(separator, text));
fn string_split<'h>(cx: &'h Context, separator: &str, text: &'h str) -> Outcome<Vec<Value<'h>>> {
    match separator.as_bytes() {
        [] => list_of(cx, text.split_inclusive(|_| true)),
        &[byte] => list_of(cx, text.split(char::from(byte))),
        _ => list_of(cx, text.split(separator)),
    }
}

export!(runtime string_words(text));
fn string_words<'h>(cx: &'h Context, text: &'h str) -> Outcome<Vec<Value<'h>>> {
    list_of(cx, text.split_whitespace())
}

export!(runtime string_join(separator, parts));
fn string_join<'h>(cx: &'h Context, separator: &str, parts: Value<'h>) -> Outcome<Value<'h>> {
    // A list can hold one long string many times, so the result's size is checked before any work on it.
    let size =
        parts.items().fold(0, |size: usize, part| size.saturating_add(part.bytes().len() + separator.len()));
    cx.check(size)?;
    let mut joined = String::with_capacity(size);
    for part in parts.items() {
        joined.push_str(separator);
        joined.push_str(part.text());
    }
    cx.string(joined.get(separator.len()..).unwrap_or_default())
}

export!(runtime string_trim_start(text));
fn string_trim_start<'h>(_: &'h Context, text: &'h str) -> Outcome<&'h str> {
    Ok(text.trim_start())
}

export!(runtime string_trim_end(text));
fn string_trim_end<'h>(_: &'h Context, text: &'h str) -> Outcome<&'h str> {
    Ok(text.trim_end())
}

export!(runtime string_to_upper(text));
fn string_to_upper(_: &Context, text: &str) -> Outcome<String> {
    Ok(text.to_uppercase())
}

export!(runtime string_to_lower(text));
fn string_to_lower(_: &Context, text: &str) -> Outcome<String> {
    Ok(text.to_lowercase())
}

export!(runtime string_to_codes(text));
fn string_to_codes<'h>(cx: &'h Context, text: &str) -> Outcome<Value<'h>> {
    cx.list(text.chars().map(|character| i64::from(u32::from(character))))
}

export!(runtime string_from_codes(codes));
fn string_from_codes(_: &Context, codes: Value<'_>) -> Outcome<String> {
    let character = |code: Value<'_>| u32::try_from(code.int()).ok().and_then(char::from_u32);
    Ok(codes.items().map(|code| character(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

export!(runtime string_to_int(text));
fn string_to_int(_: &Context, text: &str) -> Outcome<Option<i64>> {
    Ok(text.parse().ok())
}

export!(runtime string_to_float(text));
fn string_to_float(_: &Context, text: &str) -> Outcome<Option<f64>> {
    Ok(match text {
        "NaN" => Some(f64::NAN),
        "Infinity" => Some(f64::INFINITY),
        "-Infinity" => Some(f64::NEG_INFINITY),
        // Without a digit, Rust would take further spellings of those three.
        _ => text.parse().ok().filter(|_| text.bytes().any(|byte| byte.is_ascii_digit())),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_count_code_points_and_stay_inside() {
        let offsets = [i64::MIN, 0, 1, 2, 3, 4, 7, i64::MAX].map(|index| offset("aé\u{1d56c}b", index));
        assert_eq!(offsets, [0, 0, 1, 3, 7, 8, 8, 8]);
    }
}
