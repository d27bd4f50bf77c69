//! One step of a message: decode, run, encode, and commit.

use rpcc_server_options::Continuations;

use crate::codec::{Channel, Decoder, Encoder, Identity, Reader, Writer, reply};
use crate::library::random;
use crate::machine::{Context, Returned};
use crate::server::Server;
use crate::server::sealing::boundary::{MESSAGE, read_type, write_type};
use crate::server::sealing::hosts;
use crate::server::sealing::keys::Purpose;
use crate::server::step::Step;
use crate::server::step::continuations::{Continuation, TOO_LARGE};
use crate::server::step::delivery::{Delivery, KEPT, SEALED, is_answer};
use crate::server::step::pauses::{read_continuation, write_continuation};
use crate::server::step::tokens::PausedAnswer;
use crate::store::StoreError;
use crate::value::application::Pending;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::function;
use crate::value::types::Typed;

/// An answer that still lacks its continuation, if it has one, since that needs the next token.
struct Draft {
    bytes: Vec<u8>,
    continuation: Option<Vec<u8>>,
}

/// A damaged value is like a failure of the program: the store itself has done what it was asked.
pub(super) fn ends_transaction(failure: &Failure) -> bool {
    matches!(failure.cause(), Cause::Store(error) if !matches!(error, StoreError::Damaged(_)))
}

impl Step {
    pub(super) fn deliver(&self, cx: &mut Context, delivery: Delivery<'_>) -> Outcome<Vec<u8>> {
        let Delivery { message, token, .. } = delivery;
        self.visit.replace(Some(delivery.visit.clone()));
        // Most tokens are fresh, so a first attempt does not ask. Spending a spent one is a conflict.
        if (self.attempt > 0 || token.pause.is_some())
            && let Some(answer) = self.recorded_answer(token, message)?
        {
            return Ok(answer);
        }
        let draft = self.compute(cx, delivery);
        let touched = !self.session.borrow().is_untouched();
        let spends = match &draft {
            Ok(draft) => {
                self.session.borrow().has_changes()
                    || draft.continuation.is_some() && self.must_renew(token)
                    || token.must_record(&draft.bytes)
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
            self.outgoing.take();
            return Ok(answer);
        }
        match draft {
            Ok(draft) => self.conclude(draft, delivery, spends),
            Err(failure) => {
                // Otherwise another delivery, which is still waiting, could write after the client has been told.
                if token.pause.is_some() && is_answer(&failure) {
                    let answer = delivery.visit.attach(self.server.encode_failure(&failure));
                    self.spend(token, message, &answer);
                }
                // A failure, too, must rest on reads that are serializable.
                self.commit().and(Err(failure))
            }
        }
    }

    fn compute(&self, cx: &mut Context, delivery: Delivery<'_>) -> Outcome<Draft> {
        let (mut returned, mut pending) = self.start(cx, delivery)?;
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
            Returned::Call if self.is_paused() => return self.draft_pause(cx, pending, delivery),
            Returned::Call => {
                self.draft_call(cx, pending).map_err(|failure| failure.or_at(cx.call_position()))?
            }
        };
        self.save_cells(cx)?;
        Ok(draft)
    }

    /// Runs the continuation, if there is one.
    fn start(&self, cx: &mut Context, delivery: Delivery<'_>) -> Outcome<(Returned, Pending)> {
        if let Some((continuation, pause)) = delivery.continuation.zip(delivery.after_pause) {
            return self.resume_pause(cx, continuation, pause.received);
        }
        let pending = self.receive(cx, delivery)?;
        cx.postpone_collection();
        match delivery.continuation {
            Some(_) => Ok((cx.resume(cx.program().is_boxed(pending.ty))?, pending)),
            None => Ok((Returned::Value, pending)),
        }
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
        let pending = read_continuation(cx, decoder)?;
        cx.push(body.value(awaited)?);
        body.finish().map(|()| pending)
    }

    fn draft_call(&self, cx: &Context, pending: Pending) -> Outcome<Draft> {
        let is_tail = cx.frames().next().is_none() && pending.arguments == 0;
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
        Ok(Draft { bytes, continuation: Some(write_continuation(cx, encoder, pending)?) })
    }

    /// A pause is an answer that the server gives itself, so it is recorded under the token as any answer is.
    fn draft_pause(&self, cx: &Context, pending: Pending, delivery: Delivery<'_>) -> Outcome<Draft> {
        let continuation = &self.save_pause(cx, pending)?;
        self.save_cells(cx)?;
        let number = delivery.after_pause.map_or(0, |last| last.number + u64::from(last.received.is_some()));
        // A program without stores should not need a database just to call out.
        let is_recorded = delivery.token.pause.is_some()
            || self.session.borrow().has_changes()
            || cx.program().stores().next().is_some();
        Ok(Draft { bytes: PausedAnswer { is_recorded, number, continuation }.to_bytes(), continuation: None })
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
            visit.check_count()?;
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
