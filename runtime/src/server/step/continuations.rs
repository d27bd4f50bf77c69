//! The continuations that wait in the server's memory, in the modes `stateful` and `mixed`.
//!
//! Each is resumed once. Its answer is then kept for a while, so that a client whose connection was lost
//! can send the same message again. At a limit the oldest go first, since they are likeliest abandoned.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex};

use rpcc_server_options::Limits;
use rustc_hash::FxHashMap;

use crate::codec::{Identity, Refusal};
use crate::server::step::tokens::MessageDigest;
use crate::store::Time;
use crate::store::pool::lock;
use crate::value::failure::{Cause, Limit, Outcome};

/// The memory that an entry takes beside its bytes.
const OVERHEAD: usize = 192;
const MOST_ANSWERS: usize = 16 << 10;

pub const TOO_LARGE: Limit =
    Limit { problem: "the continuation is too large", setting: "--max-continuation-memory" };

pub struct Waiting {
    most: usize,
    most_bytes: usize,
    table: Mutex<Table>,
}

#[derive(Default)]
struct Table {
    entries: FxHashMap<Identity, Entry>,
    /// The continuations, oldest first, and the bytes that they take.
    queue: BTreeMap<u64, Identity>,
    bytes: usize,
    arrivals: u64,
    /// The same for the answers.
    answers: VecDeque<Identity>,
    answer_bytes: usize,
}

enum Entry {
    Waiting { continuation: Continuation, arrival: u64 },
    Running(MessageDigest),
    Answered(MessageDigest, Vec<u8>),
}

#[derive(Clone)]
pub struct Continuation {
    pub bytes: Arc<[u8]>,
    pub expires: Time,
}

pub enum Claim {
    Granted(Continuation),
    Answered(Vec<u8>),
}

impl Table {
    fn remove(&mut self, identity: Identity) -> Option<Entry> {
        let entry = self.entries.remove(&identity)?;
        match &entry {
            Entry::Waiting { continuation, arrival } => {
                self.queue.remove(arrival);
                self.bytes -= OVERHEAD + continuation.bytes.len();
            }
            Entry::Answered(_, answer) => self.answer_bytes -= OVERHEAD + answer.len(),
            Entry::Running(_) => {}
        }
        Some(entry)
    }
}

impl Waiting {
    pub fn new(limits: &Limits) -> Waiting {
        Waiting {
            most: limits.max_continuations,
            most_bytes: limits.max_continuation_memory,
            table: Mutex::default(),
        }
    }

    pub fn count(&self) -> usize {
        lock(&self.table).queue.len()
    }

    pub fn has_room_for(&self, bytes: usize) -> bool {
        OVERHEAD + bytes <= self.most_bytes
    }

    pub fn keep(&self, identity: Identity, continuation: Continuation) {
        let now = Time::now();
        let table = &mut *lock(&self.table);
        table.arrivals += 1;
        table.bytes += OVERHEAD + continuation.bytes.len();
        table.queue.insert(table.arrivals, identity);
        table.entries.insert(identity, Entry::Waiting { continuation, arrival: table.arrivals });
        while let Some((_, &oldest)) = table.queue.first_key_value() {
            let expired = matches!(&table.entries[&oldest], Entry::Waiting { continuation, .. } if continuation.expires <= now);
            if !expired && table.queue.len() <= self.most && table.bytes <= self.most_bytes {
                break;
            }
            table.remove(oldest);
        }
    }

    /// A granted claim must be followed by `settle`, or by `keep` to give the continuation back.
    pub fn claim(&self, identity: Identity, message: MessageDigest) -> Outcome<Claim> {
        let mut table = lock(&self.table);
        let continuation = match table.entries.get(&identity).ok_or(Refusal::ContinuationGone)? {
            Entry::Waiting { continuation, .. } => continuation.clone(),
            Entry::Answered(first, answer) if *first == message => {
                return Ok(Claim::Answered(answer.clone()));
            }
            Entry::Running(first) if *first == message => {
                let problem = "an earlier delivery of the message is still running";
                return Err(Cause::Overloaded(Limit { problem, setting: "--max-step-time" }).into());
            }
            _ => return Err(Refusal::TokenSpent.into()),
        };
        table.remove(identity);
        if continuation.expires <= Time::now() {
            return Err(Refusal::Expired("continuation", "--max-continuation-age").into());
        }
        table.entries.insert(identity, Entry::Running(message));
        Ok(Claim::Granted(continuation))
    }

    pub fn settle(&self, identity: Identity, message: MessageDigest, answer: &[u8]) {
        let table = &mut *lock(&self.table);
        table.answers.push_back(identity);
        table.answer_bytes += OVERHEAD + answer.len();
        table.entries.insert(identity, Entry::Answered(message, answer.to_vec()));
        while (table.answers.len() > MOST_ANSWERS || table.answer_bytes > self.most_bytes / 4)
            && let Some(oldest) = table.answers.pop_front()
        {
            table.remove(oldest);
        }
    }
}
