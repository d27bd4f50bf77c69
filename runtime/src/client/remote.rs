//! `req`: sends an application to the server, and serves the server's calls until it has a result.

use super::Client;
use crate::codec::{self, Channel, Decoder, Encoder, Identity, Reader, Refusal, Writer, reply, request};
use crate::library::console::report;
use crate::library::random;
use crate::machine::{Context, Returned, Value};
use crate::value::application::Pending;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::function::{self, Closure};
use crate::value::types::{Type, Typed};

/// What the server said. Its values are on the operands.
enum Reply {
    Result,
    Call { pending: Pending, continuation: Vec<u8> },
    TailCall(Pending),
}

impl Client {
    pub(super) fn request(&self, cx: &mut Context) -> Outcome<Returned> {
        if cx.construct()? {
            return Ok(Returned::Value);
        }
        let (mut message, expected) = self.start(cx)?;
        loop {
            let reply = self.exchange(cx, message, expected).map_err(Failure::remote)?;
            cx.postpone_collection();
            if cx.collection_is_due() {
                cx.collect_for(0)?;
            }
            match reply {
                Reply::Result => return Ok(Returned::Value),
                Reply::Call { mut pending, continuation } => {
                    pending.apply(cx, 0)?;
                    message = self.resume(cx, &continuation, Typed { value: cx.pop(), ty: pending.ty })?;
                }
                Reply::TailCall(mut pending) => {
                    pending.apply(cx, 1)?;
                    return Ok(Returned::Call);
                }
            }
        }
    }

    /// The message for the application on top of the operands, and the type of its result.
    fn start(&self, cx: &Context) -> Outcome<(Vec<u8>, Type)> {
        let application = cx.pop();
        let mut header = Vec::with_capacity(128);
        header.extend([codec::VERSION, request::START]);
        header.extend::<Identity>(random::bytes());
        let mut encoder = Encoder::new(cx, self, Channel::Request, header);
        let expected = encoder.application(application)?;
        let message = encoder.finish()?;
        self.trace(|| format!("-> req {}", name(cx, application)), &message);
        Ok((message, expected))
    }

    fn resume<'h>(&self, cx: &'h Context, continuation: &[u8], value: Typed<'h>) -> Outcome<Vec<u8>> {
        let mut header = vec![codec::VERSION, request::RESUME];
        header.sized(continuation);
        let mut encoder = Encoder::new(cx, self, Channel::Request, header);
        encoder.value(value)?;
        let message = encoder.finish()?;
        self.trace(|| "-> resume".to_owned(), &message);
        Ok(message)
    }

    fn exchange(&self, cx: &Context, message: Vec<u8>, expected: Type) -> Outcome<Reply> {
        cx.flush()?;
        let answer = self.transport.borrow_mut().round_trip(&self.settings, message)?;
        self.read_reply(cx, &answer, expected).map_err(unaccepted)
    }

    /// A reply that may not be a call.
    pub(super) fn read_result<'h>(
        &self,
        cx: &'h Context,
        answer: &[u8],
        expected: Type,
    ) -> Outcome<Value<'h>> {
        if matches!(answer, [reply::CALL | reply::TAIL_CALL, ..]) {
            return Err(unaccepted(Refusal::Malformed("an unknown kind of reply").into()));
        }
        self.read_reply(cx, answer, expected).map(|_| cx.pop()).map_err(unaccepted)
    }

    fn read_reply(&self, cx: &Context, answer: &[u8], expected: Type) -> Outcome<Reply> {
        let mut decoder = Decoder::new(cx, self, Channel::Reply, Reader(answer));
        let reply = match decoder.reader.byte()? {
            reply::RESULT => {
                self.trace(|| "<- result".to_owned(), answer);
                cx.push(decoder.value(expected)?);
                Reply::Result
            }
            reply::CALL => {
                let application = decoder.application()?;
                self.trace(|| format!("<- call {}", name(cx, application.function.value)), answer);
                let continuation = decoder.reader.sized()?.to_vec();
                Reply::Call { pending: Pending::push(cx, &application), continuation }
            }
            reply::TAIL_CALL => {
                let application = decoder.application()?;
                self.trace(|| format!("<- tail call {}", name(cx, application.function.value)), answer);
                if application.result != expected {
                    return Err(Refusal::IllTyped("a tail call").into());
                }
                Reply::TailCall(Pending::push(cx, &application))
            }
            reply::FAILURE => {
                self.trace(|| "<- failure".to_owned(), answer);
                let (message, position) = (decoder.reader.sized_text()?, decoder.reader.sized_text()?);
                return Err(Failure::new(message).or_at((!position.is_empty()).then(|| position.to_owned())));
            }
            _ => return Err(Refusal::Malformed("an unknown kind of reply").into()),
        };
        decoder.finish()?;
        Ok(reply)
    }

    pub(super) fn trace(&self, what: impl FnOnce() -> String, message: &[u8]) {
        if self.settings.trace {
            report(format_args!("[trace] {} ({} bytes)", what(), message.len()));
        }
    }
}

fn unaccepted(failure: Failure) -> Failure {
    match failure.cause() {
        Cause::Refused(refusal) => Failure::new(format!("cannot accept the server's reply: {refusal}")),
        _ => failure,
    }
}

fn name(cx: &Context, function: Value<'_>) -> &'static str {
    match Closure::of(cx.program(), function::flatten(function).0) {
        Closure::Open(instance) => &instance.info.code.name,
        Closure::Sealed { .. } => "<sealed>",
    }
}
