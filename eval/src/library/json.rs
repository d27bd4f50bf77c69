//! The evaluator's values and types, as the shared JSON codec sees them.

use std::cmp::Ordering;

use rpcc_abi::descriptor::DataRole;
use rpcc_frontend::core::Builtin;
use rpcc_pure::json::{Constructor, Form, Leaf, Model};

use crate::compare::{Comparison, compare};
use crate::stop::Stop;
use crate::term::{self, Former, Owner, Program, Variant};
use crate::typing::same_type;
use crate::value::{Head, Value};

fn former(ty: &Value) -> Former {
    if let Some(Head::Type(former)) = ty.head() { former } else { Former::Erased }
}

impl Program {
    fn declared(&self, ty: &Value, tag: u32) -> Option<&term::Constructor> {
        let Former::Data(data) = former(ty) else { return None };
        self.datas[data].constructors.get(tag as usize)
    }
}

impl Model for Program {
    type Type = Value;
    type Value = Value;
    type Failure = Stop;
    type Parts = std::vec::IntoIter<(Value, Value)>;

    fn form(&self, ty: &Value) -> Form {
        match former(ty) {
            Former::Builtin(Builtin::Unit) => Form::Unit,
            Former::Builtin(Builtin::Int) => Form::Int,
            Former::Builtin(Builtin::Float) => Form::Float,
            Former::Builtin(Builtin::String) => Form::String,
            Former::Builtin(Builtin::Array) => Form::Array,
            Former::Tuple => Form::Tuple,
            Former::Data(data) if self.datas[data].role == DataRole::Bytes => Form::Bytes,
            Former::Data(data) => Form::Data(self.datas[data].role),
            _ => Form::Other,
        }
    }

    fn is_same(&self, one: &Value, other: &Value) -> bool {
        same_type(one, other)
    }

    fn argument(&self, ty: &Value, index: usize) -> Value {
        ty.fields()[index].clone()
    }

    fn constructor(&self, ty: &Value, tag: u32) -> Option<Constructor<'_>> {
        if former(ty) == Former::Tuple {
            return Some(Constructor { name: "", labels: &[], arity: ty.fields().len() });
        }
        let declared = self.declared(ty, tag)?;
        Some(Constructor {
            name: &declared.json_name,
            labels: &declared.json_labels,
            arity: declared.fields.len(),
        })
    }

    fn field_type(&self, ty: &Value, tag: u32, index: usize) -> Value {
        match self.declared(ty, tag) {
            Some(constructor) => constructor.fields[index].close(ty.fields(), &[]),
            None => self.argument(ty, if former(ty) == Former::Tuple { index } else { 0 }),
        }
    }

    fn tag(&self, value: &Value) -> u32 {
        match (value, value.head()) {
            (Value::Bool(truth), _) => (*truth).into(),
            (_, Some(Head::Data(variant))) => variant.tag,
            _ => 0,
        }
    }

    fn read<'v>(&self, _: Form, value: &'v Value) -> Option<Leaf<'v>> {
        Some(match value {
            Value::Unit => Leaf::Unit,
            Value::Int(number) => Leaf::Int(*number),
            Value::Float(number) => Leaf::Float(*number),
            Value::String(text) => Leaf::String(text),
            Value::Bytes(bytes) => Leaf::Bytes(bytes),
            _ => return None,
        })
    }

    fn parts(&self, ty: &Value, value: &Value) -> Self::Parts {
        let typed =
            |(index, part): (usize, &Value)| (part.clone(), self.field_type(ty, self.tag(value), index));
        value.fields().iter().enumerate().map(typed).collect::<Vec<_>>().into_iter()
    }

    fn uncons(&self, list: &Value) -> Option<(Value, Value)> {
        let [head, tail] = list.fields() else { return None };
        Some((head.clone(), tail.clone()))
    }

    fn leaf(&self, leaf: Leaf<'_>) -> Result<Value, Stop> {
        Ok(match leaf {
            Leaf::Unit => Value::Unit,
            Leaf::Int(number) => Value::Int(number),
            Leaf::Float(number) => Value::Float(number),
            Leaf::String(text) => Value::string(text),
            Leaf::Bytes(bytes) => Value::bytes(bytes),
        })
    }

    fn object(&self, ty: &Value, tag: u32, parts: &[Value]) -> Result<Value, Stop> {
        let parts = parts.to_vec();
        Ok(match former(ty) {
            Former::Data(data) => {
                Value::data(Variant { owner: Owner::of(data, self.datas[data].role), tag }, parts)
            }
            Former::Tuple => Value::object(Head::Tuple, parts),
            _ => Value::object(Head::Array, parts),
        })
    }

    fn compare(&self, _: &Value, left: &Value, right: &Value) -> Result<Ordering, Stop> {
        Ok(compare(Comparison::TotalOrder, left, right)?.unwrap_or(Ordering::Equal))
    }

    fn check(&self, _: usize) -> Result<(), Stop> {
        Ok(())
    }

    fn failure(message: String) -> Stop {
        Stop::Fail(message)
    }
}
