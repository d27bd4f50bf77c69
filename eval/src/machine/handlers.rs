//! Catching failures: `try` catches any on the client, and `Result.attempt` those of its own tier.

use rpcc_abi::Tier;

use super::steps::Savepoint;
use super::{Frame, Machine, Stop};
use crate::Ending;
use crate::value::Value;

/// The machine's state where a handler stands.
pub struct Handler {
    base: usize,
    height: usize,
    tier: Tier,
    savepoint: Savepoint,
}

impl Machine<'_> {
    pub(super) fn handler(&mut self, height: usize) -> Handler {
        Handler { base: self.base, height, tier: self.tier, savepoint: self.journal.savepoint() }
    }

    /// Unwinds to the nearest handler that catches the failure, and gives that its result.
    pub(super) fn recover(&mut self, stop: Stop) -> Result<Value, Ending> {
        let (origin, is_limit) = (self.tier, matches!(stop, Stop::Limit(_)));
        let (Stop::Fail(message) | Stop::Limit(message)) = stop else { return Err(self.ending(stop)) };
        if origin == Tier::Server && !is_limit {
            let ends_search = |frame: &Frame| matches!(frame, Frame::Recover(_) | Frame::Reply);
            if let Some(Frame::Recover(handler)) = std::iter::from_fn(|| self.frames.pop()).find(ends_search)
            {
                self.journal.roll_back_to(handler.savepoint);
                return Ok(self.caught(&handler, message));
            }
        }
        self.journal.roll_back();
        if origin == Tier::Server && self.traffic.reqs > 0 && !self.jobs.is_running {
            self.tier = Tier::Client;
            self.note_message("failure", &[Value::string(&*message)]).map_err(|stop| self.ending(stop))?;
        }
        while let Some(frame) = self.frames.pop() {
            match frame {
                Frame::Try(handler) => return Ok(self.caught(&handler, message)),
                Frame::Recover(handler) if [origin, handler.tier] == [Tier::Client; 2] => {
                    return Ok(self.caught(&handler, message));
                }
                _ => {}
            }
        }
        Err(self.ending(Stop::Fail(message)))
    }

    fn caught(&mut self, handler: &Handler, message: String) -> Value {
        self.values.truncate(handler.height);
        (self.base, self.tier) = (handler.base, handler.tier);
        Value::result(Err(message))
    }
}
