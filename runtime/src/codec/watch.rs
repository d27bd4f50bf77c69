//! The messages on a client's WebSocket, as `docs/internals/wire.md` specifies them.

use std::time::Duration;

use super::{Reader, Refusal, VERSION, Writer};

/// Where a client opens it.
pub const PATH: &str = "/rpc/watch";

/// Equal for equal results, on any replica.
pub type Fingerprint = [u8; 16];

/// That of no result. With a failure, it says that the server has not taken the watch on.
pub const NO_FINGERPRINT: Fingerprint = [0; 16];

/// They follow the kinds of request that are posted.
const START: u8 = 2;
const STOP: u8 = 3;

/// The client gives each watch a number above 0.
#[derive(Debug, PartialEq, Eq)]
pub enum Command<'m> {
    /// `known` is the result that the client has, and `function` is a function with its bindings.
    Start {
        number: u64,
        known: Fingerprint,
        function: &'m [u8],
    },
    Stop {
        number: u64,
    },
}

impl<'m> Command<'m> {
    /// The most bytes that a command has beside its function.
    pub const OVERHEAD: usize = 28;

    pub fn read(message: &'m [u8]) -> Result<Command<'m>, Refusal> {
        let mut reader = Reader(message);
        if reader.byte()? != VERSION {
            return Err(Refusal::OtherVersion);
        }
        match (reader.byte()?, reader.number()?) {
            (START, number @ 1..) => {
                Ok(Command::Start { number, known: reader.array()?, function: reader.0 })
            }
            (STOP, number) => reader.finish().map(|()| Command::Stop { number }),
            _ => Err(Refusal::Malformed("an unknown kind of request")),
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (kind, number, rest) = match self {
            Command::Start { number, known, function } => (START, number, [known, *function].concat()),
            Command::Stop { number } => (STOP, number, Vec::new()),
        };
        let mut bytes = vec![VERSION, kind];
        bytes.number(*number);
        [bytes, rest].concat()
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Notice<'m> {
    /// The first message, which comes again after each `period`.
    Heartbeat { period: Duration, largest_function: usize },
    /// `reply` is a result or a failure, as for a call.
    Result { number: u64, fingerprint: Fingerprint, reply: &'m [u8] },
}

impl<'m> Notice<'m> {
    pub fn read(message: &'m [u8]) -> Result<Notice<'m>, Refusal> {
        let mut reader = Reader(message);
        Ok(match reader.number()? {
            0 => Notice::Heartbeat {
                period: Duration::from_millis(reader.number()?),
                largest_function: reader.number()? as usize,
            },
            number => Notice::Result { number, fingerprint: reader.array()?, reply: reader.0 },
        })
    }

    /// Its bytes in two parts, so that all who get one reply can share that.
    pub fn to_parts(&self) -> (Vec<u8>, &'m [u8]) {
        let mut head = Vec::with_capacity(32);
        match *self {
            Notice::Heartbeat { period, largest_function } => {
                [0, period.as_millis() as u64, largest_function as u64]
                    .into_iter()
                    .for_each(|n| head.number(n));
                (head, &[])
            }
            Notice::Result { number, fingerprint, reply } => {
                head.number(number);
                head.extend(fingerprint);
                (head, reply)
            }
        }
    }
}
