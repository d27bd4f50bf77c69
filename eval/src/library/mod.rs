//! The primitives that are functions of their arguments and of the world outside.

mod bytes;
mod json;
mod numbers;
mod system;
mod text;

use std::cmp::Ordering;

use rpcc_abi::{Prim, Tier};
use rpcc_pure::json::{ExtraMembers, decode, encode};

pub use self::system::World;
use crate::compare::{Question, compare};
use crate::machine::Stop;
use crate::term::Program;
use crate::value::{Head, Value};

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
            Value::Int(compare(Question::TotalOrder, left, right)?.ok_or(ILL_TYPED)? as i64)
        }
        (Prim::Div | Prim::Rem, [_, Value::Int(0)]) => return Err(Stop::Fail("division by zero".to_owned())),
        (Prim::JsonEncode, [value, ty]) => Value::string(encode(program, ty.clone(), value.clone())?),
        (Prim::JsonDecode, [Value::String(text), result_type]) => {
            let ty = result_type.fields().first().ok_or(ILL_TYPED)?;
            Value::result(decode(program, ty.clone(), text, ExtraMembers::Ignore)?)
        }
        _ => match [numbers::run, text::run, array, bytes::run].iter().find_map(|run| run(prim, args)) {
            Some(value) => value,
            None => world.run(prim, args, tier)?,
        },
    })
}

fn holds(prim: Prim, left: &Value, right: &Value) -> Result<bool, Stop> {
    let question = if matches!(prim, Prim::Eq | Prim::Ne) { Question::Equality } else { Question::Order };
    let order = compare(question, left, right)?;
    Ok(match prim {
        Prim::Ne => order != Some(Ordering::Equal),
        Prim::Lt => order.is_some_and(Ordering::is_lt),
        Prim::Le => order.is_some_and(Ordering::is_le),
        Prim::Gt => order.is_some_and(Ordering::is_gt),
        Prim::Ge => order.is_some_and(Ordering::is_ge),
        _ => order.is_some_and(Ordering::is_eq),
    })
}

fn array(prim: Prim, args: &[Value]) -> Option<Value> {
    let index = |index: &i64| usize::try_from(*index).ok();
    let items = match (prim, args) {
        (Prim::ArrayLength, [array]) => return Some(Value::Int(array.fields().len() as i64)),
        (Prim::ArrayAt, [Value::Int(at), array]) => return array.fields().get(index(at)?).cloned(),
        (Prim::ArrayFromList, [list]) => list.items().cloned().collect(),
        (Prim::ArraySlice, [Value::Int(from), Value::Int(to), array]) => {
            array.fields().get(index(from)?..index(to)?)?.to_vec()
        }
        (Prim::ArrayAppend, [first, second]) => [first.fields(), second.fields()].concat(),
        _ => return None,
    };
    Some(Value::object(Head::Array, items))
}
