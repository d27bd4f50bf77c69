//! Structural comparison: the first place at which two values differ decides.

use std::borrow::Borrow;
use std::cmp::Ordering;

use rpcc_abi::descriptor::DataRole;

use crate::value::{Head, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// `==` and `!=`, which references can answer.
    Equality,
    /// `<` and its kin.
    Order,
    /// As `Order`, but a NaN is the greatest `Float`.
    TotalOrder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomparable {
    Functions,
    References,
    Sealed,
}

impl Incomparable {
    pub fn message(self) -> &'static str {
        match self {
            Incomparable::Functions => "cannot compare functions",
            Incomparable::References => "cannot order references",
            Incomparable::Sealed => "cannot compare sealed values",
        }
    }
}

/// `None` if the values differ but neither is less: at a NaN, or at two references.
pub fn compare(
    comparison: Comparison,
    left: &Value,
    right: &Value,
) -> Result<Option<Ordering>, Incomparable> {
    if !matches!(left, Value::Object(_)) {
        return compare_heads(comparison, left, right);
    }
    let mut open = vec![[left, right].map(|value| Parts::Fields(std::slice::from_ref(value).iter()))];
    while let Some(parts) = open.last_mut() {
        let order = match parts.each_mut().map(Parts::next) {
            [Some(left), Some(right)] => {
                if !left.fields().is_empty() || !right.fields().is_empty() {
                    open.push([left, right].map(Parts::of));
                }
                compare_heads(comparison, left, right)?
            }
            [None, None] => open.pop().map(|_| Ordering::Equal),
            [left, right] => Some(left.is_some().cmp(&right.is_some())),
        };
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(Ordering::Equal))
}

/// What is compared of a value, after its head.
enum Parts<'a> {
    Fields(std::slice::Iter<'a, Value>),
    /// A map's keys and values in turn.
    Entries(Box<dyn Iterator<Item = &'a Value> + 'a>),
}

impl<'a> Parts<'a> {
    fn of(value: &'a Value) -> Parts<'a> {
        match value.role() {
            Some(DataRole::Map) => Parts::Entries(Box::new(value.entries().flatten())),
            _ => Parts::Fields(value.fields().iter()),
        }
    }

    fn next(&mut self) -> Option<&'a Value> {
        match self {
            Parts::Fields(fields) => fields.next(),
            Parts::Entries(entries) => entries.next(),
        }
    }
}

fn compare_heads(
    comparison: Comparison,
    left: &Value,
    right: &Value,
) -> Result<Option<Ordering>, Incomparable> {
    Ok(match (left, right) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::Bytes(a), Value::Bytes(b)) => Some(a[..].cmp(&b[..])),
        (Value::Float(a), Value::Float(b)) => {
            a.partial_cmp(b).or((comparison == Comparison::TotalOrder).then(|| a.is_nan().cmp(&b.is_nan())))
        }
        (Value::Ref(_) | Value::Table(_), _) if comparison == Comparison::Equality => {
            (left.address() == right.address()).then_some(Ordering::Equal)
        }
        (Value::Ref(_) | Value::Table(_), _) => return Err(Incomparable::References),
        (Value::Object(a), Value::Object(b)) => match (a.head, b.head) {
            (Head::Data(a), Head::Data(b)) => Some(a.tag.cmp(&b.tag)),
            (Head::Tuple | Head::Array, _) => Some(Ordering::Equal),
            (Head::Sealed, _) => return Err(Incomparable::Sealed),
            _ => return Err(Incomparable::Functions),
        },
        _ => Some(Ordering::Equal),
    })
}

/// A table's key, known to hold nothing incomparable.
#[derive(Clone)]
pub struct Key {
    /// What it is sorted by. In an index that is more than the value.
    pub order: Vec<u8>,
    value: Value,
}

impl Key {
    pub fn new(value: &Value) -> Result<Key, Incomparable> {
        Ok(Key { order: sort_key(value)?, value: value.clone() })
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The same key at another place in the order.
    pub fn sorted_by(&self, order: Vec<u8>) -> Key {
        Key { order, value: self.value.clone() }
    }
}

/// Bytes that sort as the values do in the total order, and of which none is a prefix of another. They are those that
/// the stores use, since a `Range` holds them.
pub fn sort_key(value: &Value) -> Result<Vec<u8>, Incomparable> {
    const SIGN: u64 = 1 << 63;
    enum Piece<'a> {
        Value(&'a Value),
        Byte(u8),
    }
    let (mut bytes, mut pending) = (Vec::new(), vec![Piece::Value(value)]);
    while let Some(piece) = pending.pop() {
        let value = match piece {
            Piece::Value(value) => value,
            Piece::Byte(byte) => {
                bytes.push(byte);
                continue;
            }
        };
        compare_heads(Comparison::TotalOrder, value, value)?;
        let mut items = None;
        match (value, value.head(), value.role()) {
            (Value::Int(number), ..) => bytes.extend((*number as u64 ^ SIGN).to_be_bytes()),
            (Value::Float(number), ..) if number.is_nan() => bytes.extend([0xff; 8]),
            (Value::Float(number), ..) if *number < 0.0 => bytes.extend((!number.to_bits()).to_be_bytes()),
            (Value::Float(number), ..) => bytes.extend((number.to_bits() | SIGN).to_be_bytes()),
            (Value::Bool(truth), ..) => bytes.extend([0, u8::from(*truth)]),
            (Value::String(text), ..) => bytes.extend(text.bytes().map(|byte| byte + 1).chain([0])),
            (Value::Bytes(content), ..) => {
                let runs: Vec<&[u8]> = content.split(|&byte| byte == 0).collect();
                bytes.extend(runs.join(&[0, 0xff][..]).into_iter().chain([0, 0]));
            }
            (.., Some(DataRole::Map)) => items = Some(value.entries().collect()),
            (_, Some(Head::Array), _) => items = Some(value.fields().chunks(1).collect::<Vec<_>>()),
            (_, Some(Head::Data(variant)), role) if role != Some(DataRole::Set) => {
                bytes.extend((variant.tag as u16).to_be_bytes())
            }
            _ => {}
        }
        match items {
            None => pending.extend(value.fields().iter().rev().map(Piece::Value)),
            Some(items) => {
                pending.push(Piece::Byte(0));
                for item in items.into_iter().rev() {
                    pending.extend(item.iter().rev().map(Piece::Value).chain([Piece::Byte(1)]));
                }
            }
        }
    }
    Ok(bytes)
}

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        self.order.cmp(&other.order)
    }
}

impl Borrow<[u8]> for Key {
    fn borrow(&self) -> &[u8] {
        &self.order
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}

#[cfg(test)]
mod tests {
    use super::*;

    fn array(items: &[i64]) -> Value {
        Value::object(Head::Array, items.iter().copied().map(Value::Int).collect())
    }

    #[test]
    fn a_prefix_is_less() {
        let order = |a, b| compare(Comparison::Order, &array(a), &array(b));
        assert_eq!(order(&[], &[1]), Ok(Some(Ordering::Less)));
        assert_eq!(order(&[1, 2], &[1]), Ok(Some(Ordering::Greater)));
        assert_eq!(order(&[1, 2], &[2]), Ok(Some(Ordering::Less)));
    }

    #[test]
    fn a_nan_is_unordered_unless_the_order_is_total() {
        let pair = |x| Value::object(Head::Tuple, vec![Value::Float(x), Value::Int(1)]);
        assert_eq!(compare(Comparison::Equality, &pair(f64::NAN), &pair(f64::NAN)), Ok(None));
        assert_eq!(
            compare(Comparison::TotalOrder, &pair(f64::NAN), &pair(1e308)),
            Ok(Some(Ordering::Greater))
        );
    }

    #[test]
    fn long_lists_compare_and_drop_without_recursion() {
        let list = |last| Value::list((0..1_000_000).chain([last]).map(Value::Int));
        assert_eq!(compare(Comparison::Order, &list(1), &list(2)), Ok(Some(Ordering::Less)));
    }
}
