//! The primitives of module `Time`.

use rpcc_pure::time;

use crate::machine::Context;
use crate::value::failure::Outcome;

export!(runtime time_to_iso(millis));
fn time_to_iso(_: &Context, millis: i64) -> Outcome<String> {
    Ok(time::to_iso(millis))
}

export!(runtime time_from_iso(text));
fn time_from_iso(_: &Context, text: &str) -> Outcome<Option<i64>> {
    Ok(time::from_iso(text))
}

export!(runtime time_zone_offset(zone, millis));
fn time_zone_offset(_: &Context, zone: &str, millis: i64) -> Outcome<Option<i64>> {
    Ok(time::zone_offset(zone, millis))
}
