//! The primitives behind `Vector`, `HashMap` and `Buffer`, as far as the backend does not emit them.

use std::sync::LazyLock;

use rpcc_pure::text;

use crate::library::random;
use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::hash;
use crate::value::types::{Kind, Type, Typed};

export!(typed mutable_new(length, element));
fn mutable_new<'h>(cx: &'h Context, ty: Type, length: i64, element: Typed<'h>) -> Outcome<Value<'h>> {
    cx.repeated(ty, length.max(0) as usize, element.value)
}

export!(typed mutable_push(element, array));
/// Compiled code calls this only when the array is full.
fn mutable_push<'h>(cx: &'h Context, ty: Type, element: Typed<'h>, array: Value<'h>) -> Outcome<Value<'h>> {
    cx.grown(ty, array, element.value)
}

export!(runtime mutable_copy(array));
fn mutable_copy<'h>(cx: &'h Context, array: Value<'h>) -> Outcome<Value<'h>> {
    cx.copy_of(array)
}

export!(runtime buffer_add(text, pieces));
/// Compiled code calls this and the next only when it cannot add in line.
fn buffer_add<'h>(cx: &'h Context, text: &str, pieces: Value<'h>) -> Outcome<Value<'h>> {
    cx.appended(pieces, text.as_bytes())
}

export!(runtime buffer_add_code(code, pieces));
fn buffer_add_code<'h>(cx: &'h Context, code: i64, pieces: Value<'h>) -> Outcome<Value<'h>> {
    cx.appended(pieces, text::character(code).encode_utf8(&mut [0; 4]).as_bytes())
}

export!(runtime buffer_text(pieces));
/// An import can have put any bytes into a stored buffer.
fn buffer_text<'h>(cx: &'h Context, pieces: Value<'h>) -> Outcome<Value<'h>> {
    match str::from_utf8(pieces.byte_slice()) {
        Ok(text) => cx.string(text),
        Err(_) => cx.string(&String::from_utf8_lossy(pieces.byte_slice())),
    }
}

export!(typed hash(key, seed));
fn hash<'h>(cx: &'h Context, _: Type, key: Typed<'h>, seed: i64) -> Outcome<i64> {
    Ok(match cx.kind(key.ty) {
        Kind::String => hash::bytes(seed as u64, key.value.bytes()),
        _ => hash::hash(cx, seed as u64, key)?,
    } as i64)
}

export!(runtime hash_seed(unit));
fn hash_seed(_: &Context, (): ()) -> Outcome<i64> {
    static SEED: LazyLock<i64> = LazyLock::new(|| i64::from_ne_bytes(random::bytes()));
    Ok(*SEED)
}
