//! Watches. No other client can write while this one waits, so the next result is the function's present one.

use std::rc::Rc;

use rpcc_abi::Tier;
use rpcc_abi::descriptor::DataRole;
use rustc_hash::FxHashSet;

use super::{Control, Frame, Machine, Step, Stop};
use crate::value::{Head, Value};

#[derive(Default)]
pub struct Watches {
    /// The results so far. The fingerprint of each is its index.
    results: Vec<Value>,
    /// Where the frame of the latest run was put.
    height: usize,
    /// When the first of the cookies that this run has read expires.
    expires: Option<i64>,
}

impl Watches {
    pub fn note_expiry(&mut self, time: i64) {
        self.expires = Some(self.expires.map_or(time, |earlier| earlier.min(time)));
    }
}

impl<'a> Machine<'a> {
    /// Runs the function that lies below a fingerprint on the value stack. Both stay there until the run has ended.
    pub(super) fn run_watched(&mut self) -> Step<'a> {
        (self.watches.height, self.watches.expires) = (self.frames.len(), None);
        self.frames.push(Frame::Watch);
        self.values.extend([self.values[self.values.len() - 2].clone(), Value::Unit]);
        self.apply(1, self.tier)
    }

    fn is_watching(&self) -> bool {
        self.tier == Tier::Server && matches!(self.frames.get(self.watches.height), Some(Frame::Watch))
    }

    pub(super) fn check_may_call_out(&self) -> Result<(), Stop> {
        let message = "a watched function may not call the client or send a request";
        if self.is_watching() { Err(Stop::Limit(message.to_owned())) } else { Ok(()) }
    }

    /// A reference that leaves the step that made it is written to the store.
    pub(super) fn check_may_answer(&self, result: &Value) -> Result<(), Stop> {
        if !self.is_watching() {
            return Ok(());
        }
        let (mut pending, mut seen, mut writes) =
            (vec![result], FxHashSet::default(), self.journal.has_writes());
        while let Some(value) = pending.pop() {
            writes |= matches!(value, Value::Ref(cell) if self.journal.has_made(cell));
            if seen.insert(value.address()) {
                pending.extend(value.fields());
            }
        }
        if writes { Err(Stop::Limit("a watched function may not write".to_owned())) } else { Ok(()) }
    }

    pub(super) fn end_watched(&mut self, result: Value) -> Step<'a> {
        let known = match self.values.last() {
            Some(Value::String(fingerprint)) => fingerprint.parse().ok(),
            _ => None,
        };
        if known
            .and_then(|index: usize| self.watches.results.get(index))
            .is_some_and(|known| is_same(known, &result))
        {
            let message = "the watch would wait for ever, since the evaluator has no other client";
            let next_change = self.watches.expires.into_iter().chain(self.next_job()).min();
            self.sleep_until(next_change.ok_or_else(|| Stop::Fail(message.to_owned()))?)?;
            return self.run_watched();
        }
        self.values.truncate(self.values.len() - 2);
        let fingerprint = Value::string(self.watches.results.len().to_string());
        self.watches.results.push(result.clone());
        Ok(Control::Deliver(Value::object(Head::Tuple, vec![result, fingerprint])))
    }
}

/// Unlike `==`, it looks into functions and seals, and a NaN is itself.
fn is_same(one: &Value, other: &Value) -> bool {
    fn parts(value: &Value) -> Vec<&Value> {
        match value.role() {
            Some(DataRole::Map) => value.entries().flatten().collect(),
            _ => value.fields().iter().collect(),
        }
    }
    let (mut pending, mut seen) = (vec![(one, other)], FxHashSet::default());
    while let Some((one, other)) = pending.pop() {
        let is_same = match (one, other) {
            (Value::Object(a), Value::Object(b))
                if Rc::ptr_eq(a, b) || !seen.insert((one.address(), other.address())) =>
            {
                true
            }
            (Value::Object(a), Value::Object(b)) => {
                let (left, right) = (parts(one), parts(other));
                let is_alike = a.head == b.head && left.len() == right.len();
                pending.extend(left.into_iter().zip(right));
                is_alike
            }
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Float(a), Value::Float(b)) => a.to_bits() == b.to_bits(),
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Loc(a), Value::Loc(b)) => a == b,
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Bytes(a), Value::Bytes(b)) => a[..] == b[..],
            _ => one.address() == other.address(),
        };
        if !is_same {
            return false;
        }
    }
    true
}
