//! The primitives of module `String`.

use rpcc_pure::text;

use crate::machine::{Context, Value};
use crate::value::failure::Outcome;

export!(runtime string_length(text));
fn string_length(_: &Context, text: &str) -> Outcome<i64> {
    Ok(text::length(text))
}

export!(runtime string_slice(from, to, text));
fn string_slice<'h>(_: &'h Context, from: i64, to: i64, text: &'h str) -> Outcome<&'h str> {
    Ok(text::slice(from, to, text))
}

export!(runtime string_index_of(part, text));
fn string_index_of(_: &Context, part: &str, text: &str) -> Outcome<i64> {
    Ok(text::index_of(part, text))
}

export!(runtime string_starts_with(part, text));
fn string_starts_with(_: &Context, part: &str, text: &str) -> Outcome<bool> {
    Ok(text.starts_with(part))
}

export!(runtime string_ends_with(part, text));
fn string_ends_with(_: &Context, part: &str, text: &str) -> Outcome<bool> {
    Ok(text.ends_with(part))
}

export!(runtime string_split(separator, text));
fn string_split<'h>(cx: &'h Context, separator: &str, text: &'h str) -> Outcome<Vec<Value<'h>>> {
    // The parts go to the heap as they come, so that its limit bounds them.
    text::split(separator, text, |part| cx.string(part))
}

export!(runtime string_words(text));
fn string_words<'h>(cx: &'h Context, text: &'h str) -> Outcome<Value<'h>> {
    cx.list(text.split_whitespace())
}

export!(runtime string_join(separator, parts));
fn string_join<'h>(cx: &'h Context, separator: Value<'h>, parts: Value<'h>) -> Outcome<Value<'h>> {
    if separator.text().is_empty() {
        return cx.concat(parts.items());
    }
    cx.concat(parts.items().flat_map(|part| [separator, part]).skip(1))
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
    Ok(codes.items().map(|code| text::character(code.int())).collect())
}

export!(runtime string_to_int(text));
fn string_to_int(_: &Context, text: &str) -> Outcome<Option<i64>> {
    Ok(text.parse().ok())
}

export!(runtime string_to_float(text));
fn string_to_float(_: &Context, text: &str) -> Outcome<Option<f64>> {
    Ok(text::to_float(text))
}
