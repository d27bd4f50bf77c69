//! Writes happen once: the step that writes spends its message's token in the same transaction.
//!
//! The record of a spent token holds a digest of the message and the answer. A continuation inherits the
//! token of the message before it until a step spends that, so replaying a step that only reads gives
//! no second chance to write. It inherits the token's expiry too, which the record outlives.
//!
//! A message whose work calls out takes several steps. Each but the last records a pause in place of an answer, and
//! the next one may go on only from the pause that is on record. So two deliveries never both take the same step.

use std::time::Duration;

use sha2::{Digest, Sha256};

use crate::codec::{Identity, Reader, Refusal, Writer};
use crate::library::random;
use crate::server::step::Step;
use crate::server::step::visit::without_cookies;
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
    /// The number of the recorded pause that the step goes on from.
    pub pause: Option<u64>,
}

/// Stands in the place of an answer while the work waits for a response. No client sees one.
pub struct PausedAnswer<'a> {
    pub is_recorded: bool,
    /// How many requests the message's work has made before this one.
    pub number: u64,
    pub continuation: &'a [u8],
}

impl<'a> PausedAnswer<'a> {
    /// No reply starts with it, and no cookie in front of one.
    const KIND: u8 = 0xfe;

    pub fn read(answer: &'a [u8]) -> Option<PausedAnswer<'a>> {
        let [Self::KIND, is_recorded, rest @ ..] = answer else { return None };
        let mut reader = Reader(rest);
        Some(PausedAnswer {
            is_recorded: *is_recorded != 0,
            number: reader.number().ok()?,
            continuation: reader.0,
        })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![Self::KIND, self.is_recorded.into()];
        bytes.number(self.number);
        bytes.extend(self.continuation);
        bytes
    }
}

impl Token {
    /// The token for the step that follows a pause.
    pub fn after(self, pause: &PausedAnswer<'_>) -> Token {
        if pause.is_recorded { Token { first_sent: None, pause: Some(pause.number), ..self } } else { self }
    }

    /// Whether a step must record this answer even if it does not write.
    pub fn must_record(self, answer: &[u8]) -> bool {
        match PausedAnswer::read(answer) {
            Some(pause) => pause.is_recorded && self.pause != Some(pause.number),
            None => self.pause.is_some(),
        }
    }
}

impl Step {
    /// The answer that was recorded when this same message spent the token, if it is spent, unless that is the pause
    /// which the step goes on from.
    pub fn recorded_answer(&self, token: Token, message: &[u8]) -> Outcome<Option<Vec<u8>>> {
        let Some(record) = self.session.borrow_mut().get(SPACE, &token.identity)? else {
            return if token.pause.is_some() { Err(Refusal::RepeatTooOld.into()) } else { Ok(None) };
        };
        let answer = record.value.strip_prefix(&digest(message)).ok_or(Refusal::TokenSpent)?;
        if PausedAnswer::read(without_cookies(answer)).is_some_and(|pause| token.pause == Some(pause.number))
        {
            return Ok(None);
        }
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

    /// If it has been spent already, or its pause has been replaced, the commit will conflict.
    pub fn spend(&self, token: Token, message: &[u8], answer: &[u8]) {
        let limits = &self.server.options.limits;
        // A replay may open its seal at the last moment, and commit a whole step later.
        let for_replays = token.expires.map(|at| at.after(limits.max_step_time + CLOCK_MARGIN));
        let wait = PausedAnswer::read(without_cookies(answer))
            .map(|_| limits.max_outbound_time + limits.max_step_time);
        let expires =
            for_replays.max(Some(Time::now().after(limits.max_answer_age + wait.unwrap_or_default())));
        let record = Record { value: [&digest(message), answer].concat(), expires };
        let change = if token.pause.is_some() { Change::Put(record) } else { Change::Create(record) };
        self.session.borrow_mut().change(SPACE, token.identity.to_vec(), change);
    }
}
