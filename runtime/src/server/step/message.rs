//! From a message to its answer: decode, run, encode, and commit.

use std::sync::atomic::Ordering;

use rpcc_server_options::Continuations;

use crate::codec::{self, Channel, Decoder, Encoder, Identity, Reader, Refusal, Writer, reply, request};
use crate::library::random;
use crate::machine::{Context, Returned};
use crate::server::Server;
use crate::server::operations::log;
use crate::server::sealing::boundary::{MESSAGE, read_type, write_type};
use crate::server::sealing::hosts;
use crate::server::sealing::keys::Purpose;
use crate::server::step::Step;
use crate::server::step::continuations::{Claim, Continuation, TOO_LARGE};
use crate::server::step::tokens::{self, Token};
use crate::server::step::visit::Visit;
use crate::store::{StoreError, Time};
use crate::value::application::Pending;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::function;
use crate::value::types::Typed;

/// How the bytes that stand for a continuation start.
const SEALED: u8 = 0;
const KEPT: u8 = 1;

/// A message whose envelope has been opened.
#[derive(Clone, Copy)]
struct Delivery<'m> {
    message: &'m [u8],
    visit: &'m Visit,
    token: Token,
    /// What to resume, unless it is a new request.
    continuation: Option<&'m [u8]>,
    /// The application to start, or the value to resume with.
    body: &'m [u8],
}

/// An answer that still lacks its continuation, if it has one, since that needs the next token.
struct Draft {
    bytes: Vec<u8>,
    continuation: Option<Vec<u8>>,
}

impl Server {
    /// The reply to a message. A failure of the program is a reply too; an error means that no step took place.
    /// The reply has the step's cookies attached. `first_sent` is given for a message that its client is sending again.
    pub fn answer(
        &'static self,
        message: &[u8],
        first_sent: Option<Time>,
        visit: &Visit,
    ) -> Outcome<Vec<u8>> {
        let mut reader = Reader(message);
        if reader.byte()? != codec::VERSION {
            return Err(Refusal::OtherVersion.into());
        }
        match reader.byte()? {
            request::START => {
                let token = Token { identity: reader.array()?, expires: None, first_sent };
                self.deliver(Delivery { message, visit, token, continuation: None, body: reader.0 })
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
    ) -> Outcome<Vec<u8>> {
        let (continuation, &identity) = continuation.split_last_chunk().ok_or(Refusal::Truncated)?;
        let token = Token { identity, expires: Some(expires), first_sent: None };
        self.deliver(Delivery { message, visit, token, continuation: Some(continuation), body })
    }

    fn resume_kept(
        &'static self,
        message: &[u8],
        visit: &Visit,
        identity: Identity,
        body: &[u8],
    ) -> Outcome<Vec<u8>> {
        let digest = tokens::digest(message);
        let continuation = match self.waiting.claim(identity, digest)? {
            Claim::Granted(continuation) => continuation,
            Claim::Answered(answer) => {
                self.metrics.repeats.add(1);
                return Ok(answer);
            }
        };
        let answer = self.resume(message, visit, &continuation.bytes, continuation.expires, body);
        match &answer {
            Ok(answer) => self.waiting.settle(identity, digest, answer),
            Err(_) => self.waiting.keep(identity, continuation),
        }
        answer
    }

    fn deliver(&'static self, delivery: Delivery<'_>) -> Outcome<Vec<u8>> {
        let mut turn = self.machines.turn()?;
        let outcome = self.run(&mut turn, |cx, step| step.deliver(cx, delivery));
        if self.options.metrics {
            self.metrics.record_step(turn.started.elapsed());
        }
        match outcome {
            Err(failure) if !failure.is_temporary() && !is_refused_on_arrival(&failure) => {
                Ok(self.failure_reply(&failure))
            }
            outcome => outcome,
        }
    }

    pub fn failure_reply(&self, failure: &Failure) -> Vec<u8> {
        if self.logs_failures.load(Ordering::Relaxed) {
            log::failure(failure);
        }
        self.metrics.failures.add(1);
        let message =
            Some(failure.to_string()).filter(|message| message.len() < self.options.limits.max_message);
        let mut bytes = vec![reply::FAILURE];
        bytes.sized(message.unwrap_or_else(|| Failure::from(MESSAGE).to_string()).as_bytes());
        bytes.sized(failure.position().unwrap_or_default().as_bytes());
        bytes
    }
}

/// An expired reference is found only once code runs, and is then a failure of that code.
fn is_refused_on_arrival(failure: &Failure) -> bool {
    matches!(failure.cause(), Cause::Refused(_)) && failure.position().is_none()
}

/// A damaged value is like a failure of the program: the store itself has done what it was asked.
pub(super) fn ends_transaction(failure: &Failure) -> bool {
    matches!(failure.cause(), Cause::Store(error) if !matches!(error, StoreError::Damaged(_)))
}

impl Step {
    fn deliver(&self, cx: &mut Context, delivery: Delivery<'_>) -> Outcome<Vec<u8>> {
        let Delivery { message, token, .. } = delivery;
        self.visit.replace(Some(delivery.visit.clone()));
        // Most tokens are fresh, so a first attempt does not ask. Spending a spent one is a conflict.
        if self.attempt > 0
            && let Some(answer) = self.recorded_answer(token, message)?
        {
            return Ok(answer);
        }
        let draft = self.compute(cx, delivery);
        let touched = !self.session.borrow().is_untouched();
        let spends = match &draft {
            Ok(draft) => {
                self.session.borrow().has_changes() || draft.continuation.is_some() && self.must_renew(token)
            }
            Err(failure) if ends_transaction(failure) => return draft.map(|draft| draft.bytes),
            Err(_) => {
                self.undo();
                false
            }
        };
        // The writes of a first delivery may be just what has kept this one from writing.
        if touched
            && (!spends || token.first_sent.is_some())
            && let Some(answer) = self.recorded_answer(token, message)?
        {
            cx.output.borrow_mut().rewind();
            return Ok(answer);
        }
        match draft {
            Ok(draft) => self.conclude(draft, delivery, spends),
            // A failure, too, must rest on reads that are serializable.
            Err(failure) => self.commit().and(Err(failure)),
        }
    }

    fn compute(&self, cx: &mut Context, delivery: Delivery<'_>) -> Outcome<Draft> {
        let mut pending = self.receive(cx, delivery)?;
        cx.postpone_collection();
        let mut returned = Returned::Value;
        if delivery.continuation.is_some() {
            returned = cx.resume(cx.program().is_boxed(pending.ty))?;
        }
        let mut is_result = delivery.continuation.is_some();
        while returned == Returned::Value && pending.arguments > 0 {
            let function = cx.pop();
            // The client chooses the arguments of this result, just as if it had been sent there and back.
            if std::mem::replace(&mut is_result, true) {
                hosts::check_departure(cx, Typed { value: function, ty: pending.ty })?;
            }
            let left = pending.arguments.saturating_sub(function::arity(function) as usize);
            cx.push(function);
            returned = pending.apply(cx, left)?;
        }
        let draft = match returned {
            Returned::Value => {
                let result = Typed { value: cx.pop(), ty: pending.ty };
                Draft {
                    bytes: self.encode(cx, Channel::Reply, first_byte(reply::RESULT), result)?,
                    continuation: None,
                }
            }
            Returned::Call => {
                self.draft_call(cx, pending).map_err(|failure| failure.or_at(cx.call_position()))?
            }
        };
        self.save_cells(cx)?;
        Ok(draft)
    }

    /// Checks the whole message, and leaves its values on the operands.
    fn receive(&self, cx: &Context, delivery: Delivery<'_>) -> Outcome<Pending> {
        let mut body = Decoder::new(cx, self, Channel::Request, Reader(delivery.body));
        let Some(continuation) = delivery.continuation else {
            let pending = Pending::push(cx, &body.application()?);
            return body.finish().map(|()| pending);
        };
        let mut decoder = Decoder::new(cx, self, Channel::Seal, Reader(continuation));
        let awaited = read_type(&mut decoder.reader, cx)?;
        let result = read_type(&mut decoder.reader, cx)?;
        let frames = (0..decoder.reader.number()?).map(|_| decoder.frame());
        cx.set_frames(&frames.collect::<Outcome<Vec<_>>>()?)?;
        let pending = Pending::push_arguments(cx, result, &decoder.arguments(result)?.0);
        decoder.finish()?;
        cx.push(body.value(awaited)?);
        body.finish().map(|()| pending)
    }

    fn draft_call(&self, cx: &Context, pending: Pending) -> Outcome<Draft> {
        let frames = cx.frames().count();
        let is_tail = frames == 0 && pending.arguments == 0;
        let mut call = Encoder::new(
            cx,
            self,
            Channel::Reply,
            first_byte(if is_tail { reply::TAIL_CALL } else { reply::CALL }),
        );
        let awaited = call.application(cx.pop())?;
        let bytes = call.finish()?;
        if is_tail {
            return Ok(Draft { bytes, continuation: None });
        }
        let mut encoder = Encoder::new(cx, self, Channel::Seal, Vec::with_capacity(128));
        if self.server.options.continuations != Continuations::Stateless {
            let limits = &self.server.options.limits;
            encoder.limit = (limits.max_continuation_memory, TOO_LARGE);
        }
        write_type(&mut encoder.bytes, cx.program(), awaited);
        write_type(&mut encoder.bytes, cx.program(), pending.ty);
        encoder.bytes.number(frames as u64);
        cx.frames().try_for_each(|frame| encoder.frame(frame))?;
        encoder.arguments(pending.ty, (0..pending.arguments).map(|_| cx.pop()))?;
        Ok(Draft { bytes, continuation: Some(encoder.finish()?) })
    }

    /// Gives the continuation its token and its place, and commits.
    fn conclude(
        &self,
        draft: Draft,
        Delivery { message, token, .. }: Delivery<'_>,
        spends: bool,
    ) -> Outcome<Vec<u8>> {
        let Server { options, keys, waiting, .. } = self.server;
        let mut answer = draft.bytes;
        let mut kept = None;
        if let Some(mut bytes) = draft.continuation {
            let (next, expires) = self.next_token(token, spends);
            bytes.extend(next);
            let stays = match options.continuations {
                Continuations::Stateless => false,
                Continuations::Stateful => true,
                Continuations::Mixed => bytes.len() > options.continuation_threshold,
            };
            if !stays {
                answer.sized(
                    &[&[SEALED], &keys.seal(Purpose::Continuation, &[], expires, &bytes)[..]].concat(),
                );
            } else if waiting.has_room_for(bytes.len()) {
                let identity: Identity = random::bytes();
                answer.sized(&[&[KEPT], &identity[..]].concat());
                kept = Some((identity, Continuation { bytes: bytes.into(), expires }));
            } else {
                return Err(TOO_LARGE.into());
            }
        }
        if answer.len() > options.limits.max_message {
            return Err(MESSAGE.into());
        }
        if let Some(visit) = &*self.visit.borrow() {
            answer = visit.attach(answer);
        }
        self.server.buffered.check(answer.len())?;
        if spends {
            self.check_repeat(token)?;
            self.spend(token, message, &answer);
        }
        let committed = self.commit();
        // After any other error the commit may still have happened, and recorded an answer that names this.
        let conflicted = committed.as_ref().is_err_and(Failure::is_conflict);
        if let Some((identity, continuation)) = kept.filter(|_| !conflicted) {
            waiting.keep(identity, continuation);
        }
        committed.map(|()| answer)
    }
}

fn first_byte(kind: u8) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(64);
    bytes.push(kind);
    bytes
}
