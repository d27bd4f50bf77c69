//! The primitives of module `Test`.

use std::sync::Mutex;

use rpcc_pure::property;

use super::json::Heap;
use crate::machine::{Context, Value};
use crate::store::pool::lock;
use crate::value::failure::Outcome;
use crate::value::types::{Type, Typed};

export!(runtime test_setting(name));
fn test_setting(_: &Context, name: &str) -> Outcome<Option<i64>> {
    Ok(std::env::var(format!("RPCC_TEST_{name}")).ok().and_then(|text| text.parse().ok()))
}

/// It is no part of the store, so that a program with tests has the same stores as one without.
static STAND_IN: Mutex<Option<String>> = Mutex::new(None);

pub fn has_stand_in() -> bool {
    lock(&STAND_IN).is_some()
}

export!(runtime stand_in(text));
fn stand_in(_: &Context, text: &str) -> Outcome<Option<String>> {
    let mut present = lock(&STAND_IN);
    if !text.is_empty() {
        *present = Some(text.to_owned());
    }
    Ok(present.clone())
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
