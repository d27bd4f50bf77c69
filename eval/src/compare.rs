//! Structural comparison: the first place at which two values differ decides.

use std::cmp::Ordering;

use crate::value::{Head, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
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
pub fn compare(question: Question, left: &Value, right: &Value) -> Result<Option<Ordering>, Incomparable> {
    if !matches!(left, Value::Object(_)) {
        return compare_heads(question, left, right);
    }
    let mut pending = Vec::new();
    let mut sequences = (std::slice::from_ref(left), std::slice::from_ref(right));
    loop {
        let order = match sequences {
            ([left, lefts @ ..], [right, rights @ ..]) => {
                sequences = (lefts, rights);
                if !left.fields().is_empty() || !right.fields().is_empty() {
                    if !(lefts.is_empty() && rights.is_empty()) {
                        pending.push(sequences);
                    }
                    sequences = (left.fields(), right.fields());
                }
                compare_heads(question, left, right)?
            }
            ([], []) => match pending.pop() {
                Some(outer) => {
                    sequences = outer;
                    continue;
                }
                None => return Ok(Some(Ordering::Equal)),
            },
            (lefts, rights) => Some(lefts.len().cmp(&rights.len())),
        };
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
}

fn compare_heads(question: Question, left: &Value, right: &Value) -> Result<Option<Ordering>, Incomparable> {
    Ok(match (left, right) {
        (Value::Int(a), Value::Int(b)) => Some(a.cmp(b)),
        (Value::Bool(a), Value::Bool(b)) => Some(a.cmp(b)),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        (Value::Float(a), Value::Float(b)) => {
            a.partial_cmp(b).or((question == Question::TotalOrder).then(|| a.is_nan().cmp(&b.is_nan())))
        }
        (Value::Ref(_) | Value::Table(_), _) if question == Question::Equality => {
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

/// A table's key, known to hold nothing incomparable. Equal keys are one key, so it has no negative zero.
#[derive(Clone)]
pub struct Key(Value);

impl Key {
    pub fn new(value: &Value) -> Result<Key, Incomparable> {
        compare(Question::TotalOrder, value, value).map(|_| Key(without_negative_zeros(value)))
    }

    pub fn value(&self) -> &Value {
        &self.0
    }
}

fn without_negative_zeros(key: &Value) -> Value {
    // Each part comes before its own parts, so in reverse each finds its fields done.
    let mut parts = Vec::new();
    let mut pending = vec![key];
    while let Some(part) = pending.pop() {
        parts.push(part);
        pending.extend(part.fields());
    }
    let mut done = Vec::new();
    for part in parts.into_iter().rev() {
        let copy = match part {
            Value::Float(number) => Value::Float(number + 0.0),
            Value::Object(object) => {
                Value::object(object.head, done.split_off(done.len() - object.fields.len()))
            }
            _ => part.clone(),
        };
        done.push(copy);
    }
    done.swap_remove(0)
}

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        compare(Question::TotalOrder, &self.0, &other.0).ok().flatten().expect("a key is totally ordered")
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
        let order = |a, b| compare(Question::Order, &array(a), &array(b));
        assert_eq!(order(&[], &[1]), Ok(Some(Ordering::Less)));
        assert_eq!(order(&[1, 2], &[1]), Ok(Some(Ordering::Greater)));
        assert_eq!(order(&[1, 2], &[2]), Ok(Some(Ordering::Less)));
    }

    #[test]
    fn a_nan_is_unordered_unless_the_order_is_total() {
        let pair = |x| Value::object(Head::Tuple, vec![Value::Float(x), Value::Int(1)]);
        assert_eq!(compare(Question::Equality, &pair(f64::NAN), &pair(f64::NAN)), Ok(None));
        assert_eq!(compare(Question::TotalOrder, &pair(f64::NAN), &pair(1e308)), Ok(Some(Ordering::Greater)));
    }

    #[test]
    fn long_lists_compare_and_drop_without_recursion() {
        let list = |last| Value::list((0..1_000_000).chain([last]).map(Value::Int));
        assert_eq!(compare(Question::Order, &list(1), &list(2)), Ok(Some(Ordering::Less)));
    }
}
