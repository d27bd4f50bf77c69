//! The rule for application: the body runs at the function's location, wherever the caller is.

use std::sync::atomic::Ordering;

use rpcc_abi::Tier;

use super::{Control, Frame, Machine, Step, Stop};
use crate::term::{Lambda, LambdaId};
use crate::value::{Head, Value};

impl<'a> Machine<'a> {
    /// Applies a function to the `count` arguments that lie above it on the value stack, for code at `origin`.
    pub(super) fn apply(&mut self, count: usize, origin: Tier) -> Step<'a> {
        self.leave_if_tail_call(count + 1);
        let start = self.values.len() - count - 1;
        if self.values[start].head() == Some(Head::Partial) {
            let partial = self.values[start].clone();
            self.values.splice(start..=start, partial.fields().iter().cloned());
        }
        let Some(Head::Closure(lambda, tier, is_constructor)) = self.values[start].head() else {
            return Err(Stop::Stuck("what is applied is not a function"));
        };
        let lambda = &self.program.lambdas[lambda];
        let Some(extra) = (self.values.len() - start - 1).checked_sub(lambda.arity) else {
            return Ok(Control::Deliver(Value::object(Head::Partial, self.values.split_off(start))));
        };
        if !is_constructor && tier.is_some_and(|tier| tier != self.tier) {
            self.go_remote(start)?;
        }
        if extra > 0 {
            self.values[start..].rotate_right(extra);
            self.frames.push(Frame::Arguments { count: extra, origin });
        }
        self.enter(lambda)
    }

    /// The same for `count` arguments with their locations above them. It applies those for the first one's tier.
    pub(super) fn apply_at(&mut self, count: usize) -> Step<'a> {
        let mut locs = self.values.split_off(self.values.len() - count);
        let tier = |loc: &Value| if let Value::Loc(tier) = loc { Some(*tier) } else { None };
        let now = locs.iter().take_while(|loc| tier(loc) == tier(&locs[0])).count();
        if now < count {
            let start = self.values.len() - count - 1;
            self.values.extend(locs.drain(now..));
            self.values[start..].rotate_left(now + 1);
            self.frames.push(Frame::LaterArguments(count - now));
        }
        self.apply(now, self.tier)
    }

    /// If all that the caller has left to do is return, its activation goes now.
    fn leave_if_tail_call(&mut self, operands: usize) {
        if let Some(&Frame::Return { base, .. }) = self.frames.last() {
            self.values.drain(self.base..self.values.len() - operands);
            self.base = base;
            self.frames.pop();
        }
    }

    /// A `req` or a `call` of the function at `start`.
    fn go_remote(&mut self, start: usize) -> Result<(), Stop> {
        let from_server = self.tier == Tier::Server;
        if from_server && self.journal.is_starting() {
            return Err(Stop::Fail("a server binding may not call the client".to_owned()));
        }
        self.check_may_call_out()?;
        if from_server && self.jobs.is_running {
            return Err(Stop::Limit("a job has no client to call".to_owned()));
        }
        if !from_server {
            self.run_due_jobs()?;
        }
        let mut message = self.values.split_off(start);
        self.cross(&mut message)?;
        self.values.extend_from_slice(&message);
        *(if from_server { &mut self.traffic.calls } else { &mut self.traffic.reqs }) += 1;
        // When the server's last act is a call, the client needs no answer from it, and keeps the result.
        if from_server && matches!(self.frames.last(), Some(Frame::Reply)) {
            self.frames.pop();
            return self.note_message("tail call", &message);
        }
        self.frames.push(Frame::Reply);
        self.note_message(if from_server { "call" } else { "req" }, &message)
    }

    pub(super) fn enter_thunk(&mut self, thunk: LambdaId) -> Step<'a> {
        self.values.push(Value::Unit);
        self.enter(&self.program.lambdas[thunk])
    }

    /// Makes an activation of the closure and its arguments, which are the top of the value stack.
    fn enter(&mut self, lambda: &'a Lambda) -> Step<'a> {
        if let Some(fuel) = &mut self.options.fuel {
            *fuel = fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        }
        if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::OutOfFuel);
        }
        if size_of_val(&self.frames[..]) + size_of_val(&self.values[..]) > self.options.stack_bytes {
            return Err(Stop::Limit("stack overflow: the recursion is too deep".to_owned()));
        }
        self.frames.push(Frame::Return { base: self.base, site: self.site });
        self.base = self.values.len() - lambda.arity - 1;
        self.values.resize(self.base + lambda.slots, Value::Unit);
        Ok(Control::Evaluate(&lambda.body))
    }
}
