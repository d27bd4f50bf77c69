//! The primitives of module `String`.

use crate::failure::Outcome;
use crate::machine::Context;

export!(runtime string_length(text));
fn string_length(_: &Context, text: &str) -> Outcome<i64> {
    Ok(text.chars().count() as i64)
}

export!(runtime string_split(separator, text));
fn string_split<'h>(_: &'h Context, separator: &str, text: &'h str) -> Outcome<Vec<&'h str>> {
    Ok(text.split(separator).collect())
}
