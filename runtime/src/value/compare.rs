//! Structural comparison, from left to right up to the first difference.

use std::cmp::Ordering;

use rpcc_abi::descriptor::DataRole;

use crate::machine::{Context, Value};
use crate::value::Identity;
use crate::value::failure::{Failure, Outcome};
use crate::value::map::Entries;
use crate::value::types::{Kind, Parts, Typed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Equality,
    Order,
    /// As `Order`, with a NaN as the greatest `Float`.
    TotalOrder,
}

/// What is left to compare of two values, once their parts under way have turned out equal.
enum Rest<'h> {
    Parts((Parts<'h>, Parts<'h>)),
    Entries(Box<[Entries<'h>; 2]>),
}

/// `None` if the first difference has no direction: a NaN, or two references.
pub fn compare<'h>(
    cx: &'h Context,
    comparison: Comparison,
    mut left: Typed<'h>,
    mut right: Value<'h>,
) -> Outcome<Option<Ordering>> {
    let program = cx.program();
    // The innermost level is kept apart, so that flat values and lists of scalars need no allocation.
    let mut current: Option<(Parts<'h>, Parts<'h>)> = None;
    let mut outer = Vec::new();
    loop {
        let Typed { value, ty } = left;
        let mut inner = None;
        let ordering = match program.kind(ty) {
            _ if value.word() == right.word() && program.equals_itself(ty) => Some(Ordering::Equal),
            Kind::Unit => Some(Ordering::Equal),
            Kind::Int => Some(value.int().cmp(&right.int())),
            Kind::Float => floats(comparison, value.float(), right.float()),
            // UTF-8 sorts by code point.
            Kind::String => Some(value.bytes().cmp(right.bytes())),
            Kind::Bytes => Some(value.byte_slice().cmp(right.byte_slice())),
            Kind::Tuple(fields) => {
                inner = Some((fields.of(value), fields.of(right)));
                Some(Ordering::Equal)
            }
            Kind::Data(data) if data.role() == DataRole::Map => {
                outer.extend(current.take().map(Rest::Parts));
                outer.push(Rest::Entries(Box::new([value, right].map(|map| Entries::of_map(data, map)))));
                Some(Ordering::Equal)
            }
            Kind::Data(data) => {
                let fields = data.fields(value.tag());
                inner = Some((fields.of(value), fields.of(right)));
                Some(value.tag().cmp(&right.tag()))
            }
            Kind::Array(element) => {
                inner = Some((Parts::elements(value, element), Parts::elements(right, element)));
                Some(Ordering::Equal)
            }
            Kind::Ref { .. } | Kind::Table { .. } if comparison == Comparison::Equality => {
                same_reference(value, right).then_some(Ordering::Equal)
            }
            Kind::Ref { .. } | Kind::Table { .. } => return Err(Failure::new("cannot order references")),
            Kind::Function { .. } | Kind::Forall(_) => return Err(Failure::new("cannot compare functions")),
            Kind::Sealed(_) => return Err(Failure::new("cannot compare sealed values")),
            Kind::Opaque => return Err(Failure::new("cannot compare values whose type is not known")),
        };
        if ordering != Some(Ordering::Equal) {
            return Ok(ordering);
        }
        if inner.is_some() {
            cx.check(0)?;
            outer.extend(current.filter(|(lefts, rights)| lefts.len() + rights.len() > 0).map(Rest::Parts));
            current = inner;
        }
        (left, right) = loop {
            if let Some((lefts, rights)) = &mut current {
                match (lefts.next(), rights.next()) {
                    (Some(left), Some(right)) => break (left, right.value),
                    (None, None) => {}
                    (left, right) => return Ok(Some(left.is_some().cmp(&right.is_some()))),
                }
            }
            current = match outer.pop() {
                None => return Ok(Some(Ordering::Equal)),
                Some(Rest::Parts(parts)) => Some(parts),
                Some(Rest::Entries(mut maps)) => match maps.each_mut().map(Iterator::next) {
                    [Some(left), Some(right)] => {
                        cx.check(0)?;
                        outer.push(Rest::Entries(maps));
                        Some((left, right))
                    }
                    [None, None] => None,
                    [left, right] => return Ok(Some(left.is_some().cmp(&right.is_some()))),
                },
            };
        };
    }
}

fn floats(comparison: Comparison, left: f64, right: f64) -> Option<Ordering> {
    let nans = (comparison == Comparison::TotalOrder).then(|| left.is_nan().cmp(&right.is_nan()));
    left.partial_cmp(&right).or(nans)
}

fn same_reference(left: Value<'_>, right: Value<'_>) -> bool {
    if left.is_raw() {
        // A handle to a reference of the other tier starts with its identity.
        left.bytes()[..size_of::<Identity>()] == right.bytes()[..size_of::<Identity>()]
    } else {
        left.word() == right.word()
    }
}
