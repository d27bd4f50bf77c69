//! The parameters of the types that have other types for parameters, interned so that equal types are equal words.
//!
//! A client can describe ever more types, so what a request adds lives in a table of its own, which goes when the
//! request has been answered. Nothing else that holds a type outlives a request.

use std::cell::RefCell;
use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashMap;

use crate::store::pool::lock;

/// The word of a sequence of tiers, and then that of each type.
type Entry = Arc<[u64]>;

/// Marks the numbers of a request's own table.
const SCRATCH: u32 = 1 << 29;
/// About what an entry takes beside its words.
const OVERHEAD: usize = 64;

#[derive(Default)]
struct Table {
    entries: Vec<Entry>,
    numbers: FxHashMap<Entry, u32>,
    bytes: usize,
}

impl Table {
    fn add(&mut self, words: &[u64], mark: u32) -> u32 {
        let (entry, number) = (Entry::from(words), self.entries.len() as u32);
        assert!(number < SCRATCH, "a limit on memory comes long before this one");
        self.bytes += OVERHEAD + size_of_val(words);
        self.entries.push(entry.clone());
        self.numbers.insert(entry, number | mark);
        number | mark
    }
}

static LASTING: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

thread_local! {
    static REQUEST: RefCell<Option<Table>> = const { RefCell::new(None) };
}

/// While it lives, this thread's new entries go into a table that it then drops.
pub struct Scratch(Option<Table>);

impl Scratch {
    pub fn open() -> Scratch {
        Scratch(REQUEST.replace(Some(Table::default())))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        REQUEST.set(self.0.take());
    }
}

/// A number below 2³⁰.
pub(super) fn intern(words: &[u64]) -> u32 {
    REQUEST.with_borrow_mut(|request| {
        if let Some(&known) = request.as_ref().and_then(|table| table.numbers.get(words)) {
            return known;
        }
        let mut lasting = lock(&LASTING);
        match (lasting.numbers.get(words), request) {
            (Some(&known), _) => known,
            (None, Some(table)) => table.add(words, SCRATCH),
            (None, None) => lasting.add(words, 0),
        }
    })
}

pub(super) fn entry(number: u32) -> Entry {
    if number & SCRATCH == 0 {
        return lock(&LASTING).entries[number as usize].clone();
    }
    REQUEST.with_borrow(|request| {
        request.as_ref().expect("no type outlives its request").entries[(number ^ SCRATCH) as usize].clone()
    })
}

/// The memory of the table that this thread adds to.
pub fn footprint() -> usize {
    REQUEST.with_borrow(|request| request.as_ref().map_or_else(|| lock(&LASTING).bytes, |table| table.bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_finds_lasting_entries_and_leaves_none_behind() {
        let lasting = intern(&[7, 7]);
        for words in [[8, 8], [9, 9]] {
            let _scratch = Scratch::open();
            assert_eq!((intern(&[7, 7]), intern(&words), intern(&words)), (lasting, SCRATCH, SCRATCH));
            assert_eq!((&*entry(SCRATCH), footprint()), (&words[..], OVERHEAD + 16));
        }
    }
}
