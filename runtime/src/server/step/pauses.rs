//! Work that takes several steps, since `Http.send` ends one as a call to the client does.
//!
//! Between two steps there is only the continuation, as bytes. It holds the request too: resumed without a response,
//! the library asks again. So a continuation that has been recorded is all that another replica needs.

use crate::codec::{Channel, Decoder, Encoder, Identity, Reader, Writer};
use crate::machine::{Context, IntoValue, Returned};
use crate::server::outbound::{Outgoing, Received};
use crate::server::sealing::boundary::{read_type, write_type};
use crate::server::step::Step;
use crate::value::application::Pending;
use crate::value::failure::Outcome;

/// How far some work has got when one of its steps has committed.
pub enum Progress<T> {
    Done(T),
    Paused(Box<Pause<T>>),
}

pub struct Pause<T> {
    pub request: Outgoing,
    /// Its `Idempotency-Key`.
    pub key: Identity,
    /// Runs the next step.
    pub rest: Box<dyn FnOnce(Received) -> Outcome<Progress<T>> + Send>,
}

impl<T: 'static> Progress<T> {
    pub fn paused(
        request: Outgoing,
        key: Identity,
        rest: impl FnOnce(Received) -> Outcome<Progress<T>> + Send + 'static,
    ) -> Progress<T> {
        Progress::Paused(Box::new(Pause { request, key, rest: Box::new(rest) }))
    }

    /// Calls `last` when the work has ended, however many steps from now.
    pub fn finally<U>(
        progress: Outcome<Progress<T>>,
        last: impl FnOnce(Outcome<T>) -> Outcome<U> + Send + 'static,
    ) -> Outcome<Progress<U>> {
        let Pause { request, key, rest } = match progress {
            Ok(Progress::Paused(pause)) => *pause,
            Ok(Progress::Done(result)) => return last(Ok(result)).map(Progress::Done),
            Err(failure) => return last(Err(failure)).map(Progress::Done),
        };
        let rest = Box::new(move |received| Progress::finally(rest(received), last));
        Ok(Progress::Paused(Box::new(Pause { request, key, rest })))
    }
}

impl Step {
    /// Whether code that gave [`Returned::Call`] has stopped at `Http.send`, and not at a call to the client.
    pub fn is_paused(&self) -> bool {
        self.outgoing.borrow().is_some()
    }

    /// The continuation of code that has stopped at `Http.send`.
    pub fn save_pause(&self, cx: &Context, pending: Pending) -> Outcome<Vec<u8>> {
        cx.pop();
        write_continuation(cx, Encoder::new(cx, self, Channel::Seal, Vec::new()), pending)
    }

    /// Goes on from what `save_pause` gave, with the response or, to have the request made again, without one.
    pub fn resume_pause(
        &self,
        cx: &mut Context,
        continuation: &[u8],
        received: Option<&Received>,
    ) -> Outcome<(Returned, Pending)> {
        let pending = read_continuation(cx, Decoder::new(cx, self, Channel::Seal, Reader(continuation)))?;
        cx.push(received.map(|received| received.to_value(cx)).transpose()?.into_value(cx)?);
        cx.postpone_collection();
        Ok((cx.resume(cx.program().is_boxed(pending.ty))?, pending))
    }
}

/// Ends `encoder` with the frames, and with the arguments that wait on the operands for what the frames give.
pub fn write_continuation<'h>(
    cx: &'h Context,
    mut encoder: Encoder<'h, '_>,
    pending: Pending,
) -> Outcome<Vec<u8>> {
    write_type(&mut encoder.bytes, cx.program(), pending.ty);
    encoder.bytes.number(cx.frames().count() as u64);
    cx.frames().try_for_each(|frame| encoder.frame(frame))?;
    encoder.arguments(pending.ty, (0..pending.arguments).map(|_| cx.pop()))?;
    encoder.finish()
}

/// Puts back what `write_continuation` has written.
pub fn read_continuation<'h>(cx: &'h Context, mut decoder: Decoder<'h, '_>) -> Outcome<Pending> {
    let result = read_type(&mut decoder.reader, cx)?;
    let frames = (0..decoder.reader.number()?).map(|_| decoder.frame());
    cx.set_frames(&frames.collect::<Outcome<Vec<_>>>()?)?;
    let pending = Pending::push_arguments(cx, result, &decoder.arguments(result)?.0);
    decoder.finish().map(|()| pending)
}
