//! The primitives behind `Vector`, `HashMap` and `Buffer`, as far as the backend does not emit them.

use std::sync::LazyLock;

use crate::library::random;
use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::hash;
use crate::value::types::{Kind, Type, Typed};

export!(typed mutable_new(length, element));
fn mutable_new<'h>(cx: &'h Context, _: Type, length: i64, element: Typed<'h>) -> Outcome<Value<'h>> {
    cx.repeated(length.max(0) as usize, element.value)
}

export!(typed mutable_push(element, array));
/// Compiled code calls this only when the array is full.
fn mutable_push<'h>(cx: &'h Context, _: Type, element: Typed<'h>, array: Value<'h>) -> Outcome<Value<'h>> {
    cx.grown(array, element.value)
}

export!(runtime mutable_copy(array));
fn mutable_copy<'h>(cx: &'h Context, array: Value<'h>) -> Outcome<Value<'h>> {
    cx.copy_of(array)
}

export!(runtime mutable_join(pieces));
fn mutable_join<'h>(cx: &'h Context, pieces: Value<'h>) -> Outcome<Value<'h>> {
    cx.concat(pieces.elements())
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
