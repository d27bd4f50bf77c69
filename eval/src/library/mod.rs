//! The primitives that are functions of their arguments and of the world outside.

mod arrays;
mod bytes;
mod json;
mod numbers;
mod system;
mod text;

use std::cmp::Ordering;

use rpcc_abi::{Prim, Tier};
use rpcc_pure::json::{ExtraMembers, decode, encode};
use rpcc_pure::property::{arbitrary, shrink};

pub use self::system::World;
use crate::compare::{Comparison, compare, sort_key};
use crate::stop::Stop;
use crate::term::Program;
use crate::value::Value;

const ILL_TYPED: Stop = Stop::Stuck("a primitive has arguments that it is not defined on");

pub fn run(
    prim: Prim,
    args: &[Value],
    program: &Program,
    world: &mut World,
    tier: Tier,
) -> Result<Value, Stop> {
    Ok(match (prim, args) {
        (_, [left, right]) if prim.is_comparison() => Value::Bool(holds(prim, left, right)?),
        (Prim::Compare, [left, right]) => {
            Value::Int(compare(Comparison::TotalOrder, left, right)?.ok_or(ILL_TYPED)? as i64)
        }
        (Prim::SortKey, [value]) => Value::bytes(sort_key(value)?),
        (Prim::Div | Prim::Rem, [_, Value::Int(0)]) => return Err(Stop::Fail("division by zero".to_owned())),
        (Prim::Foreign, [_, _, Value::String(name)]) => return Err(Stop::Foreign(name.to_string())),
        (Prim::JsonEncode, [value, ty]) => Value::string(encode(program, ty.clone(), value.clone())?),
        (Prim::JsonDecode, [Value::String(text), result_type]) => {
            let ty = result_type.fields().first().ok_or(ILL_TYPED)?;
            Value::result(decode(program, ty.clone(), text, ExtraMembers::Ignore)?)
        }
        (Prim::Arbitrary, [Value::Int(seed), Value::Int(size), ty]) => arbitrary(program, ty, *seed, *size)?,
        (Prim::Shrink, [value, Value::Int(index), ty]) => Value::option(shrink(program, ty, value, *index)?),
        _ => match [numbers::run, text::run, bytes::run].iter().find_map(|run| run(prim, args)) {
            Some(value) => value,
            None => arrays::run(prim, args)?.map_or_else(|| world.run(prim, args, tier), Ok)?,
        },
    })
}

fn holds(prim: Prim, left: &Value, right: &Value) -> Result<bool, Stop> {
    let comparison =
        if matches!(prim, Prim::Eq | Prim::Ne) { Comparison::Equality } else { Comparison::Order };
    let order = compare(comparison, left, right)?;
    Ok(match prim {
        Prim::Ne => order != Some(Ordering::Equal),
        Prim::Lt => order.is_some_and(Ordering::is_lt),
        Prim::Le => order.is_some_and(Ordering::is_le),
        Prim::Gt => order.is_some_and(Ordering::is_gt),
        Prim::Ge => order.is_some_and(Ordering::is_ge),
        _ => order.is_some_and(Ordering::is_eq),
    })
}
