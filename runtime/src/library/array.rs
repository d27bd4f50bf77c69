//! The primitives of module `Array`.

use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::types::Type;

export!(typed array_from_list(list));
fn array_from_list<'h>(cx: &'h Context, ty: Type, list: Value<'h>) -> Outcome<Value<'h>> {
    cx.array(ty, &list.items().collect::<Vec<_>>())
}

export!(typed array_slice(from, to, array));
fn array_slice<'h>(cx: &'h Context, ty: Type, from: i64, to: i64, array: Value<'h>) -> Outcome<Value<'h>> {
    cx.joined(ty, &[(array, from as usize..to as usize)])
}

export!(typed array_append(first, second));
fn array_append<'h>(cx: &'h Context, ty: Type, first: Value<'h>, second: Value<'h>) -> Outcome<Value<'h>> {
    cx.joined(ty, &[first, second].map(|array| (array, 0..array.length())))
}
