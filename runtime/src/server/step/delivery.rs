//! One delivery of a message: opens its envelope, and runs each step that its answer takes.

use std::sync::atomic::Ordering;

use rpcc_pure::crypto::idempotency_key;

use crate::codec::{self, Identity, Reader, Refusal, Writer, reply, request};
use crate::server::Server;
use crate::server::operations::log;
use crate::server::outbound::{Outgoing, Received};
use crate::server::sealing::boundary::MESSAGE;
use crate::server::sealing::keys::Purpose;
use crate::server::step::continuations::Claim;
use crate::server::step::pauses::Progress;
use crate::server::step::tokens::{self, PausedAnswer, Token};
use crate::server::step::visit::{self, Visit};
use crate::store::Time;
use crate::value::failure::{Cause, Failure, Outcome};

/// How the bytes that stand for a continuation start.
pub(super) const SEALED: u8 = 0;
pub(super) const KEPT: u8 = 1;

/// A message whose envelope has been opened.
#[derive(Clone, Copy)]
pub(super) struct Delivery<'m> {
    pub message: &'m [u8],
    pub visit: &'m Visit,
    pub token: Token,
    /// What to resume, unless it is a new request.
    pub continuation: Option<&'m [u8]>,
    /// The application to start, or the value to resume with.
    pub body: &'m [u8],
    /// In a later step of the same message, `continuation` is that of a pause, and this takes the place of `body`.
    pub after_pause: Option<AfterPause<'m>>,
}

#[derive(Clone, Copy)]
pub(super) struct AfterPause<'m> {
    pub number: u64,
    /// `None` if another delivery has recorded the pause, so that this one has yet to send the request.
    pub received: Option<&'m Received>,
}

impl Server {
    /// The reply to a message. A failure of the program is a reply too; an error means that no step took place.
    /// The reply has the step's cookies attached. `first_sent` is given for a message that its client is sending again.
    pub fn answer(
        &'static self,
        message: &[u8],
        first_sent: Option<Time>,
        visit: &Visit,
    ) -> Outcome<Progress<Vec<u8>>> {
        let mut reader = Reader(message);
        if reader.byte()? != codec::VERSION {
            return Err(Refusal::OtherVersion.into());
        }
        match reader.byte()? {
            request::START => {
                let token = Token { identity: reader.array()?, expires: None, first_sent, pause: None };
                self.deliver(Delivery {
                    message,
                    visit,
                    token,
                    continuation: None,
                    body: reader.0,
                    after_pause: None,
                })
            }
            request::RESUME => {
                let mut continuation = Reader(reader.sized()?);
                match continuation.byte()? {
                    SEALED => {
                        let (bytes, expires) = self.keys.open(Purpose::Continuation, &[], continuation.0)?;
                        self.resume(message, visit, &bytes, expires, reader.0)
                    }
                    KEPT => self.resume_kept(message, visit, continuation.array()?, reader.0),
                    _ => Err(Refusal::Malformed("an unknown kind of continuation").into()),
                }
            }
            _ => Err(Refusal::Malformed("an unknown kind of request").into()),
        }
    }

    fn resume(
        &'static self,
        message: &[u8],
        visit: &Visit,
        continuation: &[u8],
        expires: Time,
        body: &[u8],
    ) -> Outcome<Progress<Vec<u8>>> {
        let (continuation, &identity) = continuation.split_last_chunk().ok_or(Refusal::Truncated)?;
        let token = Token { identity, expires: Some(expires), first_sent: None, pause: None };
        self.deliver(Delivery {
            message,
            visit,
            token,
            continuation: Some(continuation),
            body,
            after_pause: None,
        })
    }

    fn resume_kept(
        &'static self,
        message: &[u8],
        visit: &Visit,
        identity: Identity,
        body: &[u8],
    ) -> Outcome<Progress<Vec<u8>>> {
        let digest = tokens::digest(message);
        let continuation = match self.waiting.claim(identity, digest)? {
            Claim::Granted(continuation) => continuation,
            Claim::Answered(answer) => {
                self.metrics.repeats.add(1);
                return Ok(Progress::Done(answer));
            }
        };
        let progress = self.resume(message, visit, &continuation.bytes, continuation.expires, body);
        Progress::finally(progress, move |answer| {
            match &answer {
                Ok(answer) => self.waiting.settle(identity, digest, answer),
                Err(_) => self.waiting.keep(identity, continuation),
            }
            answer
        })
    }

    fn deliver(&'static self, delivery: Delivery<'_>) -> Outcome<Progress<Vec<u8>>> {
        let mut turn = self.machines.turn()?;
        let outcome = self.run(&mut turn, |cx, step| Ok((step.deliver(cx, delivery)?, step.outgoing.take())));
        if self.options.metrics {
            self.metrics.record_step(turn.started.elapsed());
        }
        drop(turn);
        let (answer, request) = match outcome {
            // The visit has the cookies of the earlier steps, which have committed.
            Err(failure) if is_answer(&failure) => {
                return Ok(Progress::Done(delivery.visit.attach(self.failure_reply(&failure))));
            }
            outcome => outcome?,
        };
        if PausedAnswer::read(visit::without_cookies(&answer)).is_none() {
            return Ok(Progress::Done(answer));
        }
        self.after_pause(delivery, answer, request)
    }

    /// Goes on from an answer that is a pause. There is no `request` if another delivery has recorded that answer.
    fn after_pause(
        &'static self,
        delivery: Delivery<'_>,
        mut answer: Vec<u8>,
        request: Option<Outgoing>,
    ) -> Outcome<Progress<Vec<u8>>> {
        fn pause(answer: &[u8]) -> PausedAnswer<'_> {
            PausedAnswer::read(answer).expect("the caller has found a pause")
        }
        let cookies = visit::detach(&mut answer);
        let set = cookies.iter().rev().map(|line| String::from_utf8_lossy(line.as_bytes()).into()).collect();
        let (message, visit) = (delivery.message.to_vec(), Visit { set, ..delivery.visit.clone() });
        let (token, number) = (delivery.token.after(&pause(&answer)), pause(&answer).number);
        let rest = move |received: Option<&Received>| {
            self.deliver(Delivery {
                message: &message,
                visit: &visit,
                token,
                continuation: Some(pause(&answer).continuation),
                body: &[],
                after_pause: Some(AfterPause { number, received }),
            })
        };
        let Some(request) = request else { return rest(None) };
        // The message holds the token, which alone would not do: messages that write nothing can share one.
        let key = idempotency_key(&tokens::digest(delivery.message), number);
        Ok(Progress::paused(request, key, move |received| rest(Some(&received))))
    }

    pub fn failure_reply(&self, failure: &Failure) -> Vec<u8> {
        if self.logs_failures.load(Ordering::Relaxed) {
            log::failure(failure);
        }
        self.metrics.failures.add(1);
        self.encode_failure(failure)
    }

    pub(super) fn encode_failure(&self, failure: &Failure) -> Vec<u8> {
        let message =
            Some(failure.to_string()).filter(|message| message.len() < self.options.limits.max_message);
        let mut bytes = vec![reply::FAILURE];
        bytes.sized(message.unwrap_or_else(|| Failure::from(MESSAGE).to_string()).as_bytes());
        bytes.sized(failure.position_and_calls().unwrap_or_default().as_bytes());
        bytes
    }
}

/// Whether the client gets it as a reply.
pub(super) fn is_answer(failure: &Failure) -> bool {
    !failure.is_temporary() && !is_refused_on_arrival(failure)
}

/// An expired reference is found only once code runs, and is then a failure of that code.
fn is_refused_on_arrival(failure: &Failure) -> bool {
    matches!(failure.cause(), Cause::Refused(_)) && failure.position().is_none()
}
