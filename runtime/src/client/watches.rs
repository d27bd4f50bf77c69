//! `Live.watch`: the watches that the program has lately read from, and the wait for a result.
//!
//! The rest of a stream holds a function and the fingerprint of the last result, which is all that a watch is. So one
//! that has been dropped here, or has lost its replica, is just started again.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::Client;
use super::settings::Settings;
use super::watch_socket::{Loss, WatchSocket};
use crate::codec::watch::{Command, Fingerprint, NO_FINGERPRINT};
use crate::codec::{Channel, Encoder};
use crate::library::random;
use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Limit, Outcome};
use crate::value::function::{self, Closure};

/// Nothing says when a program has dropped a stream, so only those that it has read last go on.
const MOST_KEPT: usize = 16;
const SHORTEST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);

const TOO_LARGE: Limit = Limit { problem: "the watched function is too large", setting: "--max-watch-size" };

thread_local! {
    /// Not a field of the client, so that a program without watches is linked with none of this.
    static WATCHES: RefCell<Watches> = RefCell::default();
}

#[derive(Default)]
struct Watches {
    socket: Option<WatchSocket>,
    /// The one that was read last is last.
    kept: VecDeque<Watch>,
    last_number: u64,
    /// How many messages the client had sent when they were started.
    messages: usize,
}

struct Watch {
    number: u64,
    function: Vec<u8>,
    /// Of the result that the program was last given.
    given: Fingerprint,
    latest: Option<(Fingerprint, Vec<u8>)>,
}

export!(runtime watch_next(query, known));
fn watch_next<'h>(cx: &'h Context, query: Value<'h>, known: &str) -> Outcome<(Value<'h>, String)> {
    let side: &dyn Any = &**cx.side();
    let client: &Client = side.downcast_ref().ok_or_else(|| Failure::new("only a client can watch"))?;
    let mut encoder = Encoder::new(cx, client, Channel::Request, Vec::new());
    encoder.function(query)?;
    let function = encoder.finish()?;
    let (closure, arguments) = function::flatten(query);
    let ty = cx.program().applied(Closure::of(cx.program(), closure).ty(), arguments.len() + 1);
    client.trace(|| "-> watch".to_owned(), &function);
    cx.flush()?;

    let known = u128::from_str_radix(known, 16).map_or(NO_FINGERPRINT, u128::to_be_bytes);
    let next = WATCHES.with_borrow_mut(|watches| watches.next(client, function, known));
    let (fingerprint, reply) = next.map_err(Failure::remote)?;
    let result = client.read_result(cx, &reply, ty).map_err(Failure::remote)?;
    Ok((result, format!("{:x}", u128::from_be_bytes(fingerprint))))
}

impl Watches {
    fn next(
        &mut self,
        client: &Client,
        function: Vec<u8>,
        known: Fingerprint,
    ) -> Outcome<(Fingerprint, Vec<u8>)> {
        let (mut first_loss, mut pause) = (None, Duration::ZERO);
        loop {
            let failure = match self.wait(client, &function, known) {
                Ok((fingerprint, reply)) => {
                    let transport = &mut *client.transport.borrow_mut();
                    transport.stats.add(function.len(), reply.len());
                    self.messages = transport.stats.round_trips;
                    return Ok((fingerprint, reply));
                }
                Err(Loss::Lasting(failure)) => {
                    *self = Watches::default();
                    return Err(failure);
                }
                Err(Loss::Temporary(failure)) => failure,
            };
            if std::mem::take(self).socket.is_some_and(|socket| socket.has_lasted()) {
                (first_loss, pause) = (None, Duration::ZERO);
            }
            let Settings { retry_time, .. } = client.settings;
            // A stream that has begun is expected to wait, so only the user can limit that.
            let patience = (known == NO_FINGERPRINT || retry_time.is_some())
                .then(|| client.transport.borrow().patience(&client.settings));
            if patience
                .is_some_and(|patience| first_loss.get_or_insert_with(Instant::now).elapsed() > patience)
            {
                return Err(failure);
            }
            pause = (pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            std::thread::sleep(random::jitter(pause));
        }
    }

    fn wait(
        &mut self,
        client: &Client,
        function: &[u8],
        known: Fingerprint,
    ) -> Result<(Fingerprint, Vec<u8>), Loss> {
        let Watches { socket, kept, last_number, messages } = self;
        let transport = &mut *client.transport.borrow_mut();
        if socket.take_if(|socket| !socket.has_cookies_of(transport)).is_some() {
            kept.clear();
        }
        let socket = match socket {
            Some(socket) => socket,
            empty => empty.insert(WatchSocket::open(&client.settings, transport)?),
        };
        if function.len() > socket.largest_function {
            return Err(Loss::Lasting(TOO_LARGE.into()));
        }
        // After a call they all start again, so that no result is older than the program's own writes.
        let has_called = std::mem::replace(messages, transport.stats.round_trips) != *messages;
        let surplus = if has_called { kept.len() } else { kept.len().saturating_sub(MOST_KEPT) };
        kept.drain(..surplus).try_for_each(|Watch { number, .. }| socket.send(&Command::Stop { number }))?;

        let is_wanted =
            |watch: &Watch| known != NO_FINGERPRINT && watch.given == known && watch.function == function;
        let watch = match kept.iter().position(is_wanted).and_then(|index| kept.remove(index)) {
            Some(watch) => watch,
            None => {
                *last_number += 1;
                socket.send(&Command::Start { number: *last_number, known, function })?;
                Watch { number: *last_number, function: function.to_vec(), given: known, latest: None }
            }
        };
        kept.push_back(watch);
        let last = kept.len() - 1;
        loop {
            let may_wait = kept[last].latest.is_none();
            match socket.receive(may_wait)? {
                Some((number, fingerprint, reply)) => {
                    let Some(watch) = kept.iter_mut().find(|watch| watch.number == number) else { continue };
                    let differs = fingerprint != watch.given || fingerprint == NO_FINGERPRINT;
                    watch.latest = differs.then_some((fingerprint, reply));
                }
                None => {
                    let Some((fingerprint, reply)) = kept[last].latest.take() else { continue };
                    kept[last].given = fingerprint;
                    return Ok((fingerprint, reply));
                }
            }
        }
    }
}
