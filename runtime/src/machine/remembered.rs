//! The write barrier of arrays: a list of the old elements that have been given a young value.
//!
//! A minor collection visits just those elements, so its work does not grow with the length of an old array.

use rpcc_abi::image::Registers;
use rpcc_abi::object::{WORD_BYTES, Word};

const FIRST_CAPACITY: usize = 1024;

/// Compiled code appends to it through `Registers::remembered_next`.
pub struct RememberedSlots {
    slots: Vec<*mut Word>,
    /// As of the last `take_back`.
    used: usize,
}

impl RememberedSlots {
    pub fn new() -> RememberedSlots {
        RememberedSlots { slots: vec![std::ptr::null_mut(); FIRST_CAPACITY], used: 0 }
    }

    /// Lets compiled code append after the first `kept` entries.
    pub fn lend(&mut self, kept: usize, registers: &mut Registers) {
        let room = self.slots[kept..].as_mut_ptr_range();
        (registers.remembered_next, registers.remembered_end) = (room.start as usize, room.end as usize);
    }

    pub fn take_back(&mut self, registers: &Registers) {
        self.used = (registers.remembered_next - self.slots.as_ptr() as usize) / WORD_BYTES;
    }

    pub fn drain(&mut self) -> &[*mut Word] {
        &self.slots[..std::mem::take(&mut self.used)]
    }

    /// For when it is full. A loop that allocates nothing never collects, so the list would grow without end if the
    /// repeats stayed.
    pub fn make_room(&mut self, registers: &mut Registers) {
        let capacity = self.slots.len();
        self.slots.sort_unstable();
        self.slots.dedup();
        let kept = self.slots.len();
        self.slots.resize(capacity.max(4 * kept), std::ptr::null_mut());
        self.lend(kept, registers);
    }

    /// Gives back the memory that one long run has needed.
    pub fn shrink(&mut self) {
        self.slots.truncate(FIRST_CAPACITY);
        self.slots.shrink_to_fit();
    }
}
