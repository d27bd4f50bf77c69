//! Catching failures: `try`, and `Result.attempt`.
//!
//! Both run their function in an `enter` of its own. If the function of an `attempt` on the server calls the client,
//! that `enter` is gone, so a `frame::HANDLER` takes its place in the continuation and travels with it.

use rpcc_abi::Tier;
use rpcc_abi::object::{Word, frame};

use super::{Context, Returned};
use crate::machine::{IntoValue, Value};
use crate::value::failure::{Cause, Failure, Outcome};

impl Context {
    /// `Prim::Try`, of the function on top of the operands, whose result is `boxed` or not.
    pub(in crate::machine) fn try_function(&mut self, boxed: bool) -> Outcome<Word> {
        match self.apply_to_unit(boxed) {
            Ok(_) => {
                if self.collection_is_due() {
                    self.collect_for(0)?;
                }
                Ok(Ok::<_, ()>(self.pop()).into_value(self)?.word())
            }
            Err(failure) => self.error_value(&failure),
        }
    }

    /// `Prim::Recover`, of the function on top of the operands.
    pub(in crate::machine) fn recover(&mut self) -> Outcome<Word> {
        let function = self.pop();
        self.push(self.continuation());
        self.push(function);
        self.set_continuation(Value::immediate(0));
        self.side.savepoint(self);
        match self.apply_to_unit(true) {
            Ok(Returned::Value) => {
                self.side.release(self);
                let result = self.pop();
                self.set_continuation(self.pop());
                Ok(result.word())
            }
            Ok(Returned::Call) => {
                let (application, outer) = (self.pop(), self.pop());
                let inner: Vec<Value<'_>> = self.frames().chain([Value::HANDLER]).collect();
                self.set_continuation(
                    inner.into_iter().try_rfold(outer, |next, frame| self.object(1, &[frame, next]))?,
                );
                self.push(application);
                Ok(0)
            }
            Err(failure) if is_recoverable(&failure, self.tier()) => {
                self.side.roll_back(self);
                self.set_continuation(self.pop());
                self.error_value(&failure)
            }
            Err(failure) => Err(failure),
        }
    }

    /// Drops the continuation up to and with its nearest handler, and gives what that handler's `attempt` gives.
    #[cold]
    pub(super) fn recover_at_handler(&mut self, failure: Failure) -> Outcome<Word> {
        let mut links = std::iter::successors(self.continuation().uncons(), |(_, next)| next.uncons());
        match links.find(|(closure, _)| closure.word() == frame::HANDLER) {
            Some((_, next)) if is_recoverable(&failure, self.tier()) => self.set_continuation(next),
            _ => return Err(failure),
        }
        self.side.roll_back(self);
        self.error_value(&failure)
    }

    fn apply_to_unit(&mut self, boxed: bool) -> Outcome<Returned> {
        let function = self.pop();
        self.push(Value::UNIT);
        self.push(function);
        self.apply(boxed)
    }

    fn error_value(&mut self, failure: &Failure) -> Outcome<Word> {
        if self.collection_is_due() || failure.is_limit() {
            self.collect_for(0)?;
        }
        Ok(Err::<(), _>(failure.to_string()).into_value(self)?.word())
    }
}

/// Whether a `Result.attempt` on this tier catches it.
fn is_recoverable(failure: &Failure, tier: Tier) -> bool {
    match tier {
        Tier::Client => !failure.is_remote(),
        Tier::Server => matches!(failure.cause(), Cause::Program(_) | Cause::Refused(_)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::StoreError;

    #[test]
    fn a_fault_of_the_store_passes_so_that_the_step_runs_again() {
        for error in [StoreError::Conflict, StoreError::Disconnected, StoreError::Busy] {
            assert!(!is_recoverable(&error.into(), Tier::Server));
        }
        assert!(is_recoverable(&Failure::new("sold out"), Tier::Server));
    }
}
