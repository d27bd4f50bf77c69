//! The major collection: marks the old space and slides what is live down to its start.
//!
//! Every live word gets a bit, so an object's new place is the number of bits before it, and one pass
//! both moves the objects and adjusts their fields, as in Kermany and Petrank's Compressor. It needs no
//! second space: the tables take a thirty-second of the heap.

use rpcc_abi::object::{Header, WORD_BYTES, Word};

use super::evacuate::Space;

const BLOCK: usize = u64::BITS as usize;

pub struct Marking {
    start: *mut Word,
    space: Space,
    /// One bit for each word, and at least one clear bit after them.
    live: Vec<u64>,
    pending: Vec<*mut Word>,
}

/// The indices, from an object's header, of its boxed fields.
#[inline(always)]
pub fn boxed_fields(header: Header) -> std::ops::Range<usize> {
    if header.is_raw() { 0..0 } else { 1 + header.scalars()..1 + header.words() }
}

impl Marking {
    pub fn new(start: usize, end: usize) -> Marking {
        let live = vec![0; (end - start) / WORD_BYTES / BLOCK + 1];
        Marking { start: start as *mut Word, space: Space::new(start, end), live, pending: Vec::new() }
    }

    /// # Safety
    /// `root` is a boxed value, and the nursery is empty.
    pub unsafe fn mark(&mut self, root: Word) {
        let mut next = self.space.holds(root).then_some(root as *mut Word);
        while let Some(object) = next.take().or_else(|| self.pending.pop()) {
            let index = (object as usize - self.start as usize) / WORD_BYTES;
            if self.live[index / BLOCK] >> (index % BLOCK) & 1 == 1 {
                continue;
            }
            // SAFETY: `object` is an object of the old space.
            let header = Header(unsafe { *object });
            self.set(index, 1 + header.words());
            for field in boxed_fields(header).rev() {
                // SAFETY: the header says that the object has this field.
                let value = unsafe { *object.add(field) };
                if self.space.holds(value)
                    && let Some(later) = next.replace(value as *mut Word)
                {
                    self.pending.push(later);
                }
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, mut index: usize, mut count: usize) {
        while index % BLOCK + count >= BLOCK {
            self.live[index / BLOCK] |= u64::MAX << (index % BLOCK);
            count -= BLOCK - index % BLOCK;
            index += BLOCK - index % BLOCK;
        }
        self.live[index / BLOCK] |= ((1 << count) - 1) << (index % BLOCK);
    }

    pub fn finish(self) -> Compaction {
        let mut total = 0;
        let count = |bits: &u64| {
            let before = total;
            total += bits.count_ones() as usize;
            before
        };
        let live_before = self.live.iter().map(count).collect();
        let full_blocks = self.live.iter().take_while(|&&bits| bits == u64::MAX).count();
        let unmoved = full_blocks * BLOCK + self.live[full_blocks].trailing_ones() as usize;
        let moving = Space::new(self.start as usize + unmoved * WORD_BYTES, self.space.end());
        Compaction { start: self.start, moving, live: self.live, live_before, total }
    }
}

pub struct Compaction {
    start: *mut Word,
    /// From the first dead word on. What lies before it stays.
    moving: Space,
    live: Vec<u64>,
    /// For each block, the number of live words before it.
    live_before: Vec<usize>,
    total: usize,
}

impl Compaction {
    /// # Safety
    /// `slot` holds a boxed value that has been marked, and has not been adjusted yet.
    #[inline(always)]
    pub unsafe fn adjust(&self, slot: *mut Word) {
        // SAFETY: as the caller promises.
        let value = unsafe { &mut *slot };
        if self.moving.holds(*value) {
            let index = (*value as usize - self.start as usize) / WORD_BYTES;
            let within = (self.live[index / BLOCK] & ((1 << (index % BLOCK)) - 1)).count_ones() as usize;
            *value = self.start.wrapping_add(self.live_before[index / BLOCK] + within) as Word;
        }
    }

    /// Moves the live objects, and returns their new end.
    ///
    /// # Safety
    /// Everything reachable has been marked.
    pub unsafe fn slide(self) -> usize {
        let (mut from, mut to) = (0, 0);
        while to < self.total {
            let ahead = self.live[from / BLOCK] >> (from % BLOCK);
            if ahead == 0 {
                from += BLOCK - from % BLOCK;
                continue;
            }
            if ahead & 1 == 0 {
                from += ahead.trailing_zeros() as usize;
            }
            // SAFETY: the first live word after an object or a gap is a header, and `to` never passes `from`.
            unsafe {
                let (object, target) = (self.start.add(from), self.start.add(to));
                let header = Header(*object);
                let size = 1 + header.words();
                for field in boxed_fields(header) {
                    self.adjust(object.add(field));
                }
                if from != to {
                    target.copy_from(object, size);
                }
                (from, to) = (from + size, to + size);
            }
        }
        self.start as usize + to * WORD_BYTES
    }
}
