//! Writes happen once: the step that writes spends its message's token in the same transaction.
//!
//! The record of a spent token holds a digest of the message and the answer. A continuation inherits the
//! token of the message before it until a step spends that, so replaying a step that only reads gives
//! no second chance to write. It inherits the token's expiry too, which the record outlives.

use std::time::Duration;

use sha2::{Digest, Sha256};

use crate::codec::{Identity, Refusal};
use crate::library::random;
use crate::server::step::Step;
use crate::store::{Change, Record, Space, Time};
use crate::value::failure::Outcome;

const SPACE: Space = "#tokens";
/// How far the clocks of replicas may differ.
const CLOCK_MARGIN: Duration = Duration::from_secs(300);

pub type MessageDigest = [u8; 32];

pub fn digest(message: &[u8]) -> MessageDigest {
    Sha256::digest(message).into()
}

#[derive(Clone, Copy)]
pub struct Token {
    pub identity: Identity,
    /// When the continuations that carry it expire. `None` for a request's own, which none carries yet.
    pub expires: Option<Time>,
    /// When a request's own was first sent, if the client says that this delivery is a repeat.
    pub first_sent: Option<Time>,
}

impl Step {
    /// The answer that was recorded when this same message spent the token, if it is spent.
    pub fn recorded_answer(&self, token: Token, message: &[u8]) -> Outcome<Option<Vec<u8>>> {
        let Some(record) = self.session.borrow_mut().get(SPACE, &token.identity)? else { return Ok(None) };
        let answer = record.value.strip_prefix(&digest(message)).ok_or(Refusal::TokenSpent)?;
        self.server.metrics.repeats.add(1);
        Ok(Some(answer.to_vec()))
    }

    /// Whether the step must spend the token even if it does not write. A long conversation would
    /// otherwise end when the token expires, and only a spent token can be exchanged for a new one.
    pub fn must_renew(&self, token: Token) -> bool {
        let half_life = self.server.options.limits.max_continuation_age / 2;
        self.may_renew
            && self.server.program.may_have_state
            && token.expires.is_some_and(|at| at < Time::now().after(half_life))
    }

    /// The identity and the expiry for the continuation of a step that has `spent` its token, or not.
    pub fn next_token(&self, token: Token, spent: bool) -> (Identity, Time) {
        let inherited = token.expires.filter(|_| !spent && self.server.program.may_have_state);
        let expires =
            inherited.unwrap_or_else(|| Time::now().after(self.server.options.limits.max_continuation_age));
        (if spent { random::bytes() } else { token.identity }, expires)
    }

    /// A repeat whose record was not found may write only if that record cannot have been swept. Half of the
    /// record's life is left for the repeat's own way here, and for replicas' clocks.
    pub fn check_repeat(&self, token: Token) -> Outcome<()> {
        let half_life = self.server.options.limits.max_answer_age / 2;
        match token.first_sent {
            Some(first_sent) if first_sent.after(half_life) < Time::now() => {
                Err(Refusal::RepeatTooOld.into())
            }
            _ => Ok(()),
        }
    }

    /// If it has been spent already, the commit will conflict.
    pub fn spend(&self, token: Token, message: &[u8], answer: &[u8]) {
        let limits = &self.server.options.limits;
        // A replay may open its seal at the last moment, and commit a whole step later.
        let for_replays = token.expires.map(|at| at.after(limits.max_step_time + CLOCK_MARGIN));
        let expires = for_replays.max(Some(Time::now().after(limits.max_answer_age)));
        let record = Record { value: [&digest(message), answer].concat(), expires };
        self.session.borrow_mut().change(SPACE, token.identity.to_vec(), Change::Create(record));
    }
}
