//! Choosing a branch, and matching a pattern.

use super::{Control, Frame, Machine, NO_MATCH, Step, Stop};
use crate::term::{Case, Pattern};
use crate::value::{Head, Value};

impl<'a> Machine<'a> {
    pub(super) fn arms(&mut self, case: &'a Case, from: usize, subject: Value) -> Step<'a> {
        for (index, arm) in case.arms.iter().enumerate().skip(from) {
            if self.matches(&arm.pattern, &subject) {
                let Some(guard) = &arm.guard else { return Ok(Control::Evaluate(&arm.body)) };
                self.values.push(subject);
                return Ok(self.premise(Frame::Guard { case, arm: index }, guard));
            }
        }
        self.blame(&case.span);
        Err(Stop::Fail(NO_MATCH.to_owned()))
    }

    /// Binds the pattern's variables as it goes.
    pub(super) fn matches(&mut self, pattern: &Pattern, value: &Value) -> bool {
        match (pattern, value) {
            (Pattern::Bind(slot), _) => {
                self.values[self.base + slot] = value.clone();
                true
            }
            (Pattern::Any | Pattern::Equal(Value::Unit), _) => true,
            (Pattern::Or(patterns), _) => patterns.iter().any(|pattern| self.matches(pattern, value)),
            (Pattern::And(patterns), _) => patterns.iter().all(|pattern| self.matches(pattern, value)),
            (Pattern::Equal(Value::Int(a)), Value::Int(b)) => a == b,
            (Pattern::Equal(Value::Float(a)), Value::Float(b)) => a == b,
            (Pattern::Equal(Value::String(a)), Value::String(b)) => a == b,
            (Pattern::Fields(tag, _), Value::Bool(truth)) => *tag == u32::from(*truth),
            (Pattern::Fields(tag, patterns), Value::Object(object)) => {
                !matches!(object.head, Head::Data(variant) if variant.tag != *tag)
                    && patterns
                        .iter()
                        .zip(&object.fields)
                        .all(|(pattern, field)| self.matches(pattern, field))
            }
            _ => false,
        }
    }
}
