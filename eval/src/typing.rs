//! Whether a value has a type: the conclusion of the type soundness theorem, as a check.

use rpcc_abi::descriptor::DataRole;
use rpcc_frontend::core::Builtin;
use rustc_hash::FxHashMap;

use crate::compare::Key;
use crate::term::{Former, Owner, Program};
use crate::value::{Head, Value};

/// A closure is checked by its lambda's type, at the locations and types that it captured.
pub fn has_type(program: &Program, value: &Value, ty: &Value) -> bool {
    let mut pending = vec![(value.clone(), ty.clone())];
    let mut checked: FxHashMap<usize, Value> = FxHashMap::default();
    while let Some((value, ty)) = pending.pop() {
        // References make cycles, and sharing would make the walk exponential.
        let earlier = value.address().and_then(|address| checked.insert(address, ty.clone()));
        if earlier.is_some_and(|earlier| same_type(&earlier, &ty)) {
            continue;
        }
        match parts(program, &value, &ty) {
            Some(parts) => pending.extend(parts),
            None => return false,
        }
    }
    true
}

/// The value's parts with the types that they must have, or `None` if its outermost form is wrong.
fn parts(program: &Program, value: &Value, ty: &Value) -> Option<Vec<(Value, Value)>> {
    let Head::Type(former) = ty.head()? else { return None };
    let pair_with = |types: &[Value]| {
        (value.fields().len() == types.len())
            .then(|| value.fields().iter().cloned().zip(types.to_vec()).collect())
    };
    match (former, value, ty.fields()) {
        (Former::Erased, ..)
        | (Former::Builtin(Builtin::Unit), Value::Unit, _)
        | (Former::Builtin(Builtin::Int), Value::Int(_), _)
        | (Former::Builtin(Builtin::Float), Value::Float(_), _)
        | (Former::Builtin(Builtin::String), Value::String(_), _) => Some(Vec::new()),
        (Former::Data(data), Value::Bool(_), _) => {
            (program.datas[data].role == DataRole::Bool).then(Vec::new)
        }
        (Former::Data(data), Value::Bytes(_) | Value::Mutable(_), _) => {
            (program.datas[data].role == DataRole::Bytes).then(Vec::new)
        }
        (Former::Builtin(Builtin::Ref), Value::Ref(cell), [Value::Loc(home), content])
            if cell.home == *home =>
        {
            Some(vec![(cell.content.borrow().clone(), content.clone())])
        }
        (Former::Builtin(Builtin::MutableArray), Value::Mutable(items), [item_type]) => {
            Some(items.borrow().iter().map(|item| (item.clone(), item_type.clone())).collect())
        }
        (Former::Builtin(Builtin::Table), Value::Table(table), [key_type, value_type]) => {
            let entry = |(key, value): (&Key, &Value)| {
                [(key.value().clone(), key_type.clone()), (value.clone(), value_type.clone())]
            };
            Some(table.borrow().iter().flat_map(entry).collect())
        }
        (_, Value::Object(object), args) => match (former, object.head) {
            (Former::Tuple, Head::Tuple) | (Former::Builtin(Builtin::Sealed), Head::Sealed) => {
                pair_with(args)
            }
            (Former::Builtin(Builtin::Array), Head::Array) => {
                pair_with(&vec![args.first()?.clone(); object.fields.len()])
            }
            (Former::Data(id), Head::Data(variant))
                if variant.owner == Owner::of(id, program.datas[id].role) =>
            {
                pair_with(&program.datas[id].constructors.get(variant.tag as usize)?.field_types(args))
            }
            (Former::Function | Former::Forall, _) => function_parts(program, value, ty),
            _ => None,
        },
        _ => None,
    }
}

fn function_parts(program: &Program, value: &Value, wanted: &Value) -> Option<Vec<(Value, Value)>> {
    let (closure, args) = match value.head()? {
        Head::Partial => value.fields().split_first()?,
        _ => (value, &[][..]),
    };
    let Head::Closure(lambda, tier, _) = closure.head()? else { return None };
    let mut ty = program.lambdas[lambda].ty.close(&[], closure.fields());
    if let Some(tier) = tier
        && !matches!(ty.fields().first(), Some(Value::Loc(declared)) if *declared == tier)
    {
        return None;
    }
    let mut parts = Vec::new();
    for arg in args {
        ty = match ty.fields() {
            [_, param, result] => {
                parts.push((arg.clone(), param.clone()));
                result.clone()
            }
            [body] => substitute(body, 0, arg),
            _ => return None,
        };
    }
    same_type(&ty, wanted).then_some(parts)
}

/// Puts a closed type or a location for the variable that is bound `depth` quantifiers out.
fn substitute(ty: &Value, depth: u32, arg: &Value) -> Value {
    match ty.head() {
        Some(Head::Type(Former::Bound(index))) if index == depth => arg.clone(),
        Some(head) => {
            let depth = depth + u32::from(head == Head::Type(Former::Forall));
            Value::object(head, ty.fields().iter().map(|part| substitute(part, depth, arg)).collect())
        }
        None => ty.clone(),
    }
}

pub fn same_type(left: &Value, right: &Value) -> bool {
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        match (left, right) {
            (Value::Loc(a), Value::Loc(b)) if a == b => {}
            (Value::Object(a), Value::Object(b)) if a.head == b.head && a.fields.len() == b.fields.len() => {
                if left.address() != right.address() {
                    pending.extend(a.fields.iter().zip(&b.fields));
                }
            }
            _ => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_part_is_found() {
        let form = |former, args| Value::object(Head::Type(former), args);
        let ty = form(
            Former::Tuple,
            vec![form(Former::Builtin(Builtin::Int), vec![]), form(Former::Builtin(Builtin::String), vec![])],
        );
        let pair = |second| Value::object(Head::Tuple, vec![Value::Int(1), second]);
        assert!(has_type(&Program::default(), &pair(Value::string("a")), &ty));
        assert!(!has_type(&Program::default(), &pair(Value::Int(2)), &ty));
    }
}
