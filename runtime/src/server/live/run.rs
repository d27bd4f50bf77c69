//! One run of a watched function: a step that may only read, and that notes all that its result depends on.

use std::sync::Arc;

use hyper::body::Bytes;
use rpcc_abi::Tier;
use sha2::{Digest, Sha256};

use crate::codec::watch::Fingerprint;
use crate::codec::{Channel, Decoder, Encoder, Hidden, Reader, Refusal, reply};
use crate::library::random;
use crate::machine::{Context, Returned, Value};
use crate::server::Server;
use crate::server::sealing::boundary::MESSAGE;
use crate::server::step::Step;
use crate::server::step::visit::Visit;
use crate::store::{ReadRecorder, ReadSet, StoreError, Time};
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::types::{Kind, Type, Typed};

pub type Hash = [u8; 32];

/// Of several byte strings, which cannot run into each other.
pub fn hash<B: AsRef<[u8]>>(parts: impl IntoIterator<Item = B>) -> Hash {
    let add =
        |digest: Sha256, part: B| digest.chain_update(part.as_ref().len().to_le_bytes()).chain_update(part);
    parts.into_iter().fold(Sha256::new(), add).finalize().into()
}

/// What a client has asked to watch.
pub struct Request {
    function: Bytes,
    visit: Arc<Visit>,
    /// Of both, as they were sent.
    pub hash: Hash,
}

impl Request {
    pub fn new(function: Bytes, visit: Arc<Visit>) -> Request {
        let cookies = visit.received.iter().map(|header| header.as_bytes());
        Request { hash: hash([&function[..]].into_iter().chain(cookies)), function, visit }
    }
}

/// What another watcher must have in common with a run's, for the result to be its own too.
pub struct Sharing {
    /// Of the function and its captures, with all seals opened.
    pub function: Hash,
    /// The names of those that the run has asked for.
    pub cookies: Vec<String>,
}

impl Sharing {
    /// Equal for requests of that function whose runs would be the same.
    pub fn key(&self, request: &Request) -> Hash {
        let cookie = |name: &String| hash([name.clone()].into_iter().chain(request.visit.values(name)));
        hash([self.function].into_iter().chain(self.cookies.iter().map(cookie)))
    }
}

pub struct Run {
    pub fingerprint: Fingerprint,
    pub reply: Bytes,
    pub reads: ReadSet,
    /// `None` if the result is for this watcher alone.
    pub sharing: Option<Sharing>,
    /// When the first seal in the request expires.
    pub request_expires: Option<Time>,
    /// When it must run again, though nothing has been written.
    pub expires: Option<Time>,
}

/// What is known of a run so far, which counts even if the run then fails.
#[derive(Default)]
struct Notes {
    function: Option<Hash>,
    request_expires: Option<Time>,
    is_private: bool,
}

impl Server {
    /// A failure of the function is a result too. An error is temporary.
    pub(super) fn run_watched(&'static self, request: &Request) -> Outcome<Run> {
        self.run(&mut self.machines.turn()?, |cx, step| step.run_watched(cx, request))
    }
}

impl Step {
    fn run_watched(&self, cx: &mut Context, request: &Request) -> Outcome<Run> {
        let Server { options, buffered, .. } = self.server;
        self.session.borrow_mut().reads = Some(ReadRecorder::new(options.watches.max_watch_reads));
        self.visit.replace(Some(Visit::clone(&request.visit)));
        let mut notes = Notes::default();
        let result = self.evaluate(cx, request, &mut notes).and_then(|(hash, reply)| {
            // To read a reference renews it.
            self.commit()?;
            Ok((hash, buffered.hold(reply)?))
        });
        let (hash, reply) = match result {
            Ok(result) => result,
            Err(failure) if failure.is_temporary() => return Err(failure),
            Err(failure)
                if self.may_renew && matches!(failure.cause(), Cause::Store(StoreError::Full(_))) =>
            {
                return Err(failure);
            }
            // Its position may differ in the next build.
            Err(failure) => (hash([failure.to_string()]), self.server.failure_reply(&failure).into()),
        };
        let reads = self.session.borrow_mut().reads.take().expect("it was put there above");
        let half_life = options.limits.max_handle_age.as_millis() as u64 / 2;
        let renewal =
            reads.expires.map(|at| Time(at.0.saturating_sub(half_life))).filter(|&at| at > Time::now());
        let cookies = self.visit.take().map(|visit| visit.opened).unwrap_or_default();
        Ok(Run {
            fingerprint: std::array::from_fn(|index| hash[index]),
            reply,
            reads: reads.finish(),
            sharing: notes
                .function
                .filter(|_| !notes.is_private)
                .map(|function| Sharing { function, cookies }),
            request_expires: notes.request_expires,
            expires: self.expires.get().into_iter().chain(renewal).min(),
        })
    }

    /// The hash of the result, and the reply.
    fn evaluate(&self, cx: &mut Context, request: &Request, notes: &mut Notes) -> Outcome<(Hash, Vec<u8>)> {
        let (function, ty) = self.receive_watched(cx, request)?;
        (notes.function, notes.request_expires) = (Some(function), self.expires.get());
        let draws = random::draws();
        let returned = cx.apply(cx.program().is_boxed(ty));
        notes.is_private = random::draws() != draws;
        if returned? == Returned::Call {
            let failure = Failure::new("a watched function may not call the client or send a request");
            return Err(failure.or_at(cx.call_position()));
        }
        let result = Typed { value: cx.pop(), ty };
        let reply = self.encode(cx, Channel::Reply, vec![reply::RESULT], result)?;
        self.save_cells(cx)?;
        if self.session.borrow().has_changes()
            || self.visit.borrow().iter().any(|visit| !visit.set.is_empty())
        {
            return Err(Failure::new("a watched function may not write"));
        }
        let (content, hidden) = self.hash_opened(cx, result)?;
        // Another watcher's seal, though of the same content, must not get this one's expiry.
        notes.is_private |= hidden.dated;
        // The client sees the hash. With the function in it, no other function can be used to guess what is sealed.
        Ok((if hidden.any { hash([*self.server.keys.salt(), function, content]) } else { content }, reply))
    }

    /// Leaves the function above its argument on the operands, and gives its hash and the type of its result.
    fn receive_watched(&self, cx: &Context, request: &Request) -> Outcome<(Hash, Type)> {
        let mut decoder = Decoder::new(cx, self, Channel::Request, Reader(&request.function));
        let function = decoder.function()?;
        decoder.finish()?;
        match cx.kind(function.ty) {
            Kind::Function { param, loc: Tier::Server, result } if matches!(cx.kind(param), Kind::Unit) => {
                cx.push(Value::UNIT);
                cx.push(function.value);
                Ok((self.hash_opened(cx, function)?.0, result))
            }
            _ => Err(Refusal::IllTyped("a watched function").into()),
        }
    }

    /// The hash of a value as it is before sealing.
    fn hash_opened<'h>(&self, cx: &'h Context, value: Typed<'h>) -> Outcome<(Hash, Hidden)> {
        let attempt = |is_canonical: bool| {
            let mut encoder = Encoder::new(cx, self, Channel::Seal, vec![is_canonical.into()]);
            encoder.is_canonical = is_canonical;
            encoder.value(value)?;
            encoder.bindings()?;
            Ok((Sha256::digest(&encoder.bytes).into(), encoder.hidden))
        };
        // A value that shares its parts may be too large to write out in full.
        attempt(true).or_else(|failure: Failure| match failure.cause() {
            Cause::Limit(limit) if limit.setting == MESSAGE.setting => attempt(false),
            _ => Err(failure),
        })
    }
}
