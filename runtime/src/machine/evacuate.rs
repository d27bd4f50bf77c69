//! The minor collection: copies what is live in the nursery to the end of the old space.
//!
//! It copies depth first, so that a list or a tree ends up in the order in which it will be walked.

use rpcc_abi::object::{Header, Word, reference};

/// A range of addresses, with a test that also rejects immediates.
#[derive(Clone, Copy)]
pub struct Space {
    start: Word,
    half_length: Word,
}

impl Space {
    pub fn new(start: usize, end: usize) -> Space {
        Space { start: start as Word, half_length: (end - start) as Word / 2 }
    }

    pub fn end(self) -> usize {
        (self.start + 2 * self.half_length) as usize
    }

    #[inline(always)]
    pub fn holds(self, value: Word) -> bool {
        // The rotation moves an immediate's low bit to the top, which puts it out of range.
        value.wrapping_sub(self.start).rotate_right(1) < self.half_length
    }
}

pub struct Evacuation<'a> {
    pub nursery: Space,
    /// The end of the old space.
    pub next: *mut Word,
    /// Slots of copied objects that still point into the nursery.
    pub pending: &'a mut Vec<*mut Word>,
}

impl Evacuation<'_> {
    /// # Safety
    /// `root` holds a boxed value, and the old space has room for the whole nursery.
    #[inline(always)]
    pub unsafe fn visit(&mut self, root: *mut Word) {
        // SAFETY: as the caller promises.
        unsafe {
            if self.nursery.holds(*root) {
                self.copy_from(root);
            }
        }
    }

    /// # Safety
    /// As for `visit`, and `slot` points into the nursery.
    unsafe fn copy_from(&mut self, mut slot: *mut Word) {
        let (nursery, mut next) = (self.nursery, self.next);
        let mut pending = std::mem::take(self.pending);
        loop {
            let mut first_young = None;
            // SAFETY: `slot` points to a nursery object, which starts with its header or, once it has been
            // copied, with its even new address. The header gives its size and which of its fields are boxed.
            unsafe {
                let object = *slot as *mut Word;
                let header = Header(*object);
                if header.0 & 1 == 0 {
                    *slot = header.0;
                } else {
                    let copy = next;
                    let words = header.words();
                    next = next.add(1 + words);
                    (*copy, *object, *slot) = (header.0, copy as Word, copy as Word);
                    if header.is_raw() {
                        copy.add(1).copy_from_nonoverlapping(object.add(1), words);
                    } else {
                        let scalars = header.scalars();
                        let mut index = words;
                        while index > 0 {
                            let field = *object.add(index);
                            *copy.add(index) = field;
                            if nursery.holds(field)
                                && index > scalars
                                && let Some(later) = first_young.replace(copy.add(index))
                            {
                                pending.push(later);
                            }
                            index -= 1;
                        }
                        if header.tag() == Header::REF_TAG {
                            *copy.add(1 + reference::WATCH) |= reference::WATCH_BOXED_WRITES;
                        }
                    }
                }
            }
            match first_young.or_else(|| pending.pop()) {
                Some(young) => slot = young,
                None => break,
            }
        }
        (*self.pending, self.next) = (pending, next);
    }
}
