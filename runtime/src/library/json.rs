//! The primitives of module `Json`: the heap's values and types, as the shared codec sees them.

use std::cmp::Ordering;

pub use rpcc_pure::json::ExtraMembers;
use rpcc_pure::json::{self, Constructor, Form, Leaf, Model};

use crate::machine::{Context, Value};
use crate::value::compare::{Comparison, compare};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Fields, Kind, Parts, Type, Typed};

export!(typed json_encode(value));
fn json_encode<'h>(cx: &'h Context, _: Type, value: Typed<'h>) -> Outcome<String> {
    encode(cx, value)
}

export!(typed json_decode(text));
fn json_decode<'h>(cx: &'h Context, result: Type, text: &str) -> Outcome<Result<Value<'h>, String>> {
    decode(cx, Heap(cx).argument(&result, 0), text, ExtraMembers::Ignore)
}

pub fn encode<'h>(cx: &'h Context, Typed { value, ty }: Typed<'h>) -> Outcome<String> {
    json::encode(&Heap(cx), ty, value)
}

/// The inner error says what is wrong with the text, and where.
pub fn decode<'h>(
    cx: &'h Context,
    ty: Type,
    text: &str,
    extra: ExtraMembers,
) -> Outcome<Result<Value<'h>, String>> {
    json::decode(&Heap(cx), ty, text, extra)
}

impl<'h> From<Typed<'h>> for (Value<'h>, Type) {
    #[inline(always)]
    fn from(Typed { value, ty }: Typed<'h>) -> Self {
        (value, ty)
    }
}

pub(super) struct Heap<'h>(pub &'h Context);

impl Heap<'_> {
    #[inline(always)]
    fn fields(&self, ty: Type, tag: u32) -> Fields {
        match self.0.kind(ty) {
            Kind::Tuple(fields) => fields,
            Kind::Data(data) => data.fields(tag),
            _ => unreachable!("only tuples and constructors have fields"),
        }
    }
}

impl<'h> Model for Heap<'h> {
    type Type = Type;
    type Value = Value<'h>;
    type Failure = Failure;
    type Parts = Parts<'h>;

    #[inline(always)]
    fn form(&self, ty: &Type) -> Form {
        match self.0.kind(*ty) {
            Kind::Unit => Form::Unit,
            Kind::Int => Form::Int,
            Kind::Float => Form::Float,
            Kind::String => Form::String,
            Kind::Bytes => Form::Bytes,
            Kind::Tuple(_) => Form::Tuple,
            Kind::Array(_) => Form::Array,
            Kind::Data(data) => Form::Data(data.role()),
            _ => Form::Other,
        }
    }

    fn is_same(&self, one: &Type, other: &Type) -> bool {
        one == other
    }

    #[inline]
    fn argument(&self, ty: &Type, index: usize) -> Type {
        match self.0.kind(*ty) {
            Kind::Array(element) => element,
            Kind::Data(data) => data.arguments().nth(index).expect("the type has this argument"),
            _ => unreachable!("only arrays and data types have arguments"),
        }
    }

    #[inline]
    fn constructor(&self, ty: &Type, tag: u32) -> Option<Constructor<'_>> {
        match self.0.kind(*ty) {
            Kind::Tuple(fields) => Some(Constructor { name: "", labels: &[], arity: fields.len() }),
            Kind::Data(data) => data.constructors().get(tag as usize).map(|each| Constructor {
                name: &each.json_name,
                labels: &each.json_labels,
                arity: each.fields.len(),
            }),
            _ => None,
        }
    }

    #[inline]
    fn field_type(&self, ty: &Type, tag: u32, index: usize) -> Type {
        let Fields { fields, locs } = self.fields(*ty, tag);
        fields[index].ty(locs)
    }

    #[inline]
    fn tag(&self, value: &Value<'h>) -> u32 {
        value.tag()
    }

    #[inline(always)]
    fn read<'v>(&self, form: Form, value: &'v Value<'h>) -> Option<Leaf<'v>> {
        Some(match form {
            Form::Unit => Leaf::Unit,
            Form::Int => Leaf::Int(value.int()),
            Form::Float => Leaf::Float(value.float()),
            Form::String => Leaf::String(value.text()),
            Form::Bytes => Leaf::Bytes(value.byte_slice()),
            _ => return None,
        })
    }

    #[inline(always)]
    fn parts(&self, ty: &Type, value: &Value<'h>) -> Parts<'h> {
        match self.0.kind(*ty) {
            Kind::Array(element) => Parts::elements(*value, element),
            _ => self.fields(*ty, value.tag()).of(*value),
        }
    }

    #[inline(always)]
    fn uncons(&self, list: &Value<'h>) -> Option<(Value<'h>, Value<'h>)> {
        list.uncons()
    }

    #[inline(always)]
    fn leaf(&self, leaf: Leaf<'_>) -> Outcome<Value<'h>> {
        match leaf {
            Leaf::Unit => Ok(Value::UNIT),
            Leaf::Int(number) => Ok(Value::scalar(number as u64)),
            Leaf::Float(number) => Ok(Value::scalar(number.to_bits())),
            Leaf::String(text) => self.0.string(text),
            Leaf::Bytes(bytes) => self.0.bytes(bytes),
        }
    }

    #[inline]
    fn object(&self, ty: &Type, tag: u32, parts: &[Value<'h>]) -> Outcome<Value<'h>> {
        match self.0.kind(*ty) {
            Kind::Array(_) => self.0.array(*ty, parts),
            Kind::Data(data) if parts.is_empty() => Ok(data.constant(tag)),
            _ => self.0.object(tag, parts),
        }
    }

    fn compare(&self, ty: &Type, left: &Value<'h>, right: &Value<'h>) -> Outcome<Ordering> {
        let order = compare(self.0, Comparison::TotalOrder, Typed { value: *left, ty: *ty }, *right)?;
        Ok(order.unwrap_or(Ordering::Equal))
    }

    #[inline(always)]
    fn check(&self, scratch: usize) -> Outcome<()> {
        self.0.check(scratch)
    }

    fn failure(message: String) -> Failure {
        Failure::new(message)
    }
}
