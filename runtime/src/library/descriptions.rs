//! The primitives with which compiled code describes the types that it was not specialised to.

use rpcc_abi::Tier;

use crate::machine::Context;
use crate::value::environment;
use crate::value::failure::Outcome;
use crate::value::types::{Locs, Type, Typed};

export!(typed describe(stand_in));
fn describe<'h>(cx: &'h Context, _: Type, stand_in: Typed<'h>) -> Outcome<i64> {
    cx.check(environment::footprint())?;
    Ok(stand_in.ty.word() as i64)
}

export!(runtime bind_variable(earlier, index, word));
/// A signature's locations come before its types.
fn bind_variable(_: &Context, earlier: i64, index: i64, word: i64) -> Outcome<i64> {
    let earlier = Locs::from_number(earlier as u32);
    let all = match Tier::BOTH.get(word as usize) {
        Some(&tier) => (0..index as usize).map(|index| earlier.get(index)).chain([tier]).collect(),
        None => earlier.with_types(earlier.types().chain([Type::from_word(word as u64)])),
    };
    Ok(all.number().into())
}
