//! The typed binary encoding of values, for messages, seals and the store. `docs/internals/wire.md` specifies it.
//!
//! Both ends know a value's type, so the bytes carry only what the type leaves open. Objects are numbered
//! as they first appear, and a later appearance is a back-reference, which keeps sharing. References are
//! never opened, so there are no cycles.

mod bytes;
mod decode;
mod descriptions;
mod encode;
mod unshare;
mod visited;
pub mod watch;

use std::borrow::Cow;

pub use bytes::{Reader, Writer};
pub use decode::Decoder;
pub use descriptions::{TypeReader, TypeWriter};
pub use encode::{Encoder, Hidden};
use rpcc_abi::Tier;
use rustc_hash::FxHashSet;
pub use unshare::unshare;

use crate::machine::{Context, Value};
use crate::value::failure::{Limit, Outcome};
use crate::value::function::Instance;
use crate::value::types::{Type, Typed};
pub use crate::value::{Identity, refusal::Refusal};

/// Where requests are posted.
pub const PATH: &str = "/rpc";
/// The header in which a repeated request says how many milliseconds ago it was first sent.
pub const AGE_HEADER: &str = "rpcc-age";

/// The first byte of every request.
pub const VERSION: u8 = 1;

/// The second byte of a request.
pub mod request {
    pub const START: u8 = 0;
    pub const RESUME: u8 = 1;
}

/// The first byte of a reply.
pub mod reply {
    pub const RESULT: u8 = 0;
    pub const CALL: u8 = 1;
    pub const TAIL_CALL: u8 = 2;
    pub const FAILURE: u8 = 3;
}

/// What a boxed value starts with. Where a tag or a length comes instead, it is one more than itself.
mod marker {
    pub const BACK_REFERENCE: u64 = 0;
    pub const OBJECT: u64 = 1;
    pub const SEALED_FUNCTION: u64 = 2;
    pub const PARTIAL_APPLICATION: u64 = 3;
    /// Only among the frames of a continuation.
    pub const HANDLER: u64 = 4;
}

/// Where the bytes go, which decides what they may show and how far they are trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Request,
    Reply,
    Seal,
    Store,
}

impl Channel {
    /// Whether only the server ever reads or writes it.
    fn is_private(self) -> bool {
        matches!(self, Channel::Seal | Channel::Store)
    }
}

/// A tier's way with the values that the codec does not open: references, tables and whatever is sealed.
pub trait Boundary {
    /// The most bytes that may be written, and what to say beyond that.
    fn limit(&self) -> (usize, Limit);

    fn export<'h>(&self, cx: &'h Context, channel: Channel, value: Typed<'h>) -> Outcome<Cow<'h, [u8]>>;

    fn import<'h>(&self, cx: &'h Context, channel: Channel, ty: Type, bytes: &[u8]) -> Outcome<Value<'h>>;

    /// A sealed function. Only the server can do without the type that is expected.
    fn import_function<'h>(
        &self,
        cx: &'h Context,
        ty: Option<Type>,
        arity: u64,
        bytes: &[u8],
    ) -> Outcome<Typed<'h>>;
}

/// The computed bindings that the server closures seen so far may read, in the order of first need.
#[derive(Default)]
struct Reads {
    codes: FxHashSet<u32>,
    slots: FxHashSet<u32>,
    queue: std::collections::VecDeque<u32>,
}

impl Reads {
    fn add(&mut self, instance: Instance) {
        let reads = &instance.info.reads;
        if !reads.is_empty() && instance.tier() == Tier::Server && self.codes.insert(instance.info.index) {
            self.queue.extend(reads.iter().filter(|&&slot| self.slots.insert(slot)));
        }
    }
}
