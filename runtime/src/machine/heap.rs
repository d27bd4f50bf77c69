//! The two generations, and when each is collected.

use std::cell::{Cell, RefCell};
use std::io;

use rpcc_abi::object::{Header, WORD_BYTES, Word, reference};

use super::compact::{Compaction, Marking, boxed_fields};
use super::evacuate::{Evacuation, Space};
use super::region::Region;
use super::remembered::RememberedSlots;

/// The nursery starts at a size that fits a core's own cache, and grows while much of it survives.
const SMALL_NURSERY: usize = 512 << 10;
const LARGE_NURSERY: usize = 4 << 20;
const LARGEST_NURSERY: usize = 32 << 20;
const FIRST_MAJOR: usize = 4 << 20;
/// From this size on an array starts in the old space. Under stress most do.
const LARGE_ARRAY: usize = 128 << 10;
const STRESSED_LARGE_ARRAY: usize = 64;
/// What a stale pointer finds in a stressed nursery.
const POISON: u8 = 0xdb;

/// Everything outside the heap that points into it.
pub trait Roots {
    /// # Safety
    /// `visit` keeps a valid boxed value in each slot that it is given.
    unsafe fn visit(&mut self, visit: impl FnMut(*mut Word));
}

pub struct Heap {
    nursery: Region,
    old: Region,
    old_next: Cell<usize>,
    /// The most that may be live.
    limit: usize,
    nursery_size: usize,
    next_major: usize,
    /// How much of each region may be backed by memory.
    nursery_touched: usize,
    old_touched: usize,
    /// Old references that have been given a boxed value since the last collection.
    pub remembered: RefCell<Vec<Word>>,
    pub remembered_slots: RememberedSlots,
    /// The old space from here on has the arrays that have started there since the last collection.
    unscanned: usize,
    pending: Vec<*mut Word>,
    /// Under stress, the number of collections so far.
    stress: Option<usize>,
}

impl Heap {
    pub fn new(limit: usize, stress: bool) -> io::Result<Heap> {
        let (nursery, old) = (Region::reserve(limit)?, Region::reserve(limit.saturating_mul(2))?);
        Ok(Heap {
            old_next: Cell::new(old.start()),
            unscanned: old.start(),
            nursery,
            old,
            limit,
            nursery_size: SMALL_NURSERY,
            next_major: FIRST_MAJOR.min(limit),
            nursery_touched: 0,
            old_touched: 0,
            remembered: RefCell::default(),
            remembered_slots: RememberedSlots::new(),
            pending: Vec::new(),
            stress: stress.then_some(0),
        })
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    fn old_size(&self) -> usize {
        self.old_next.get() - self.old.start()
    }

    pub fn nursery_start(&self) -> usize {
        self.nursery.start()
    }

    /// Allocation never passes this, so the old space has room even if everything survives.
    #[inline]
    pub fn nursery_end(&self) -> usize {
        self.nursery.start() + self.limit.min(self.old.end() - self.old_next.get())
    }

    /// Where a collection becomes due. Each one walks the whole stack, so a deep stack puts it off.
    pub fn nursery_limit(&self, stack_depth: usize) -> usize {
        let size = if self.stress.is_some() { 0 } else { self.nursery_size.max(2 * stack_depth) };
        self.nursery_end().min(self.nursery.start() + size)
    }

    /// Room in the old space for one array, if it is large and fits within the limit.
    #[inline]
    pub fn allocate_large(&self, words: usize) -> Option<*mut Word> {
        let (bytes, least) =
            (words * WORD_BYTES, if self.stress.is_some() { STRESSED_LARGE_ARRAY } else { LARGE_ARRAY });
        let fits = bytes >= least && self.old_size() + bytes <= self.limit;
        fits.then(|| self.old_next.replace(self.old_next.get() + bytes) as *mut Word)
    }

    pub fn major_is_due(&self) -> bool {
        self.old_size() > self.next_major
    }

    /// Empties the nursery, which is filled up to `nursery_next`, and compacts the old space if that is
    /// due. Returns whether what is live is within the limit.
    ///
    /// # Safety
    /// `roots` has every pointer into the heap that will be used again.
    pub unsafe fn collect(&mut self, nursery_next: usize, roots: &mut impl Roots) -> bool {
        let before = self.old_size();
        // SAFETY: as the caller promises.
        unsafe { self.minor(nursery_next, roots) };
        self.resize_nursery(nursery_next - self.nursery.start(), self.old_size() - before);
        // Stress compacts as often as it can without taking time quadratic in the size of the heap.
        let period = 1 + self.old_size() / 1024;
        let stressed = self.stress.as_mut().is_some_and(|count| {
            *count += 1;
            count.is_multiple_of(period)
        });
        if stressed || self.major_is_due() {
            // SAFETY: the nursery has just been emptied.
            unsafe { self.major(roots) };
        }
        self.old_size() <= self.limit
    }

    /// # Safety
    /// As for `collect`.
    unsafe fn minor(&mut self, nursery_next: usize, roots: &mut impl Roots) {
        let start = self.nursery.start();
        let nursery = Space::new(start, nursery_next);
        let mut evacuation =
            Evacuation { nursery, next: self.old_next.get() as *mut Word, pending: &mut self.pending };
        // SAFETY: roots, remembered places and the elements of whole arrays hold boxed values, and `nursery_end` has kept the room.
        unsafe {
            roots.visit(|root| evacuation.visit(root));
            for cell in self.remembered.get_mut().drain(..) {
                let fields = (cell as *mut Word).add(1);
                *fields.add(reference::WATCH) |= reference::WATCH_BOXED_WRITES;
                evacuation.visit(fields.add(reference::VALUE));
            }
            self.remembered_slots.drain().iter().for_each(|&slot| evacuation.visit(slot));
            let mut array = self.unscanned as *mut Word;
            while (array as usize) < self.old_next.get() {
                let header = Header(*array);
                boxed_fields(header).for_each(|field| evacuation.visit(array.add(field)));
                array = array.add(1 + header.words());
            }
            if self.stress.is_some() {
                (start as *mut u8).write_bytes(POISON, nursery_next - start);
            }
        }
        self.old_next.set(evacuation.next as usize);
        self.unscanned = self.old_next.get();
        self.old_touched = self.old_touched.max(self.old_size());
    }

    fn resize_nursery(&mut self, used: usize, survived: usize) {
        if survived > used / 32 {
            let largest = LARGE_NURSERY.max(self.old_size() / 6).min(LARGEST_NURSERY);
            self.nursery_size = (self.nursery_size * 2).min(largest);
        } else if survived < used / 1024 {
            self.nursery_size = (self.nursery_size / 2).max(SMALL_NURSERY);
        }
        self.nursery_touched = self.nursery_touched.max(used);
        // Only one large allocation or a deep stack fills this much, and neither need come again.
        if self.nursery_touched > 2 * LARGEST_NURSERY {
            self.nursery.release(self.nursery_size..self.nursery_touched);
            self.nursery_touched = self.nursery_size;
        }
    }

    /// # Safety
    /// As for `collect`, and the nursery is empty.
    unsafe fn major(&mut self, roots: &mut impl Roots) {
        let mut marking = Marking::new(self.old.start(), self.old_next.get());
        // SAFETY: both visits see the same slots, once each.
        unsafe {
            roots.visit(|root| marking.mark(*root));
            let compaction: Compaction = marking.finish();
            roots.visit(|root| compaction.adjust(root));
            self.old_next.set(compaction.slide());
        }
        self.unscanned = self.old_next.get();
        let live = self.old_size();
        self.next_major = (live + FIRST_MAJOR.max(live / 4 * 3)).min(self.limit);
        if self.old_touched > 4 * self.next_major {
            self.old.release(self.next_major..self.old_touched);
            self.old_touched = self.next_major;
        }
    }

    /// Copies all that `roots` reach to memory that is never freed, and points them there. Returns false,
    /// with the roots still valid, if that includes a reference.
    ///
    /// # Safety
    /// As for `collect`.
    pub unsafe fn freeze(&mut self, nursery_next: usize, roots: &mut impl Roots) -> bool {
        // SAFETY: after both collections the old space is exactly the reachable objects, end to end.
        unsafe {
            self.minor(nursery_next, roots);
            self.major(roots);
            let space = Space::new(self.old.start(), self.old_next.get());
            let words =
                std::slice::from_raw_parts(self.old.start() as *const Word, self.old_size() / WORD_BYTES);
            let frozen = words.to_vec().leak();
            let distance = (frozen.as_ptr() as Word).wrapping_sub(self.old.start() as Word);
            let moved = |value: Word| if space.holds(value) { value.wrapping_add(distance) } else { value };
            let mut index = 0;
            while let Some(header) = frozen.get(index).copied().map(Header) {
                if !header.is_raw() && header.tag() == Header::REF_TAG {
                    return false;
                }
                boxed_fields(header).for_each(|field| frozen[index + field] = moved(frozen[index + field]));
                index += 1 + header.words();
            }
            roots.visit(|root| *root = moved(*root));
        }
        true
    }

    /// Forgets every object, and gives back all memory but what a small step needs.
    pub fn clear(&mut self, nursery_next: usize) {
        let nursery_touched = self.nursery_touched.max(nursery_next - self.nursery.start());
        self.nursery.release(SMALL_NURSERY..nursery_touched);
        self.old.release(SMALL_NURSERY..self.old_touched.max(self.old_size()));
        (self.nursery_touched, self.old_touched) = (0, 0);
        self.old_next.set(self.old.start());
        self.nursery_size = SMALL_NURSERY;
        self.next_major = FIRST_MAJOR.min(self.limit);
        self.unscanned = self.old.start();
        self.remembered.take();
        self.remembered_slots.shrink();
        self.pending = Vec::new();
    }
}
