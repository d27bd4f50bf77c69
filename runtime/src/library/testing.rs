//! The primitives of module `Test`.

use rpcc_pure::property;

use super::json::Heap;
use crate::machine::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::types::{Type, Typed};

export!(runtime test_setting(name));
fn test_setting(_: &Context, name: &str) -> Outcome<Option<i64>> {
    Ok(std::env::var(format!("RPCC_TEST_{name}")).ok().and_then(|text| text.parse().ok()))
}

export!(runtime round_trips(unit));
fn round_trips(cx: &Context, (): ()) -> Outcome<i64> {
    Ok(cx.round_trips() as i64)
}

export!(typed arbitrary(seed, size));
fn arbitrary(cx: &Context, ty: Type, seed: i64, size: i64) -> Outcome<Value<'_>> {
    property::arbitrary(&Heap(cx), &ty, seed, size)
}

export!(typed shrink(value, index));
fn shrink<'h>(cx: &'h Context, _: Type, value: Typed<'h>, index: i64) -> Outcome<Option<Value<'h>>> {
    property::shrink(&Heap(cx), &value.ty, &value.value, index)
}
