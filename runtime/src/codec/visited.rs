//! The numbers of the objects that an encoder has written.
//!
//! A hash of each address would miss the cache for every object of a large value. Objects that are
//! written together mostly lie together, so this hashes a small page of the heap and indexes within it.

use rpcc_abi::object::WORD_BYTES;
use rustc_hash::FxHashMap;

use crate::value::types::{Type, Typed};

const PAGE_WORDS: usize = 256;
const RECENT: usize = 8;

#[derive(Default)]
pub struct Visited {
    /// For each word of a page, one more than the number of the object that starts there, or 0.
    pages: Vec<[u32; PAGE_WORDS]>,
    directory: FxHashMap<usize, usize>,
    /// Entries of the directory, by the low bits of their keys. No page has the key 0.
    recent: [(usize, usize); RECENT],
    /// By number.
    types: Vec<Type>,
    /// The optimiser may let one object stand for values of several types. These are the later ones.
    other_types: FxHashMap<(usize, Type), u32>,
}

impl Visited {
    /// The object's number if it has one. Otherwise it gets the next.
    #[inline(always)]
    pub fn visit(&mut self, Typed { value, ty }: Typed<'_>) -> Option<u32> {
        let word = value.word() as usize / WORD_BYTES;
        let key = word / PAGE_WORDS;
        let page = match self.recent[key % RECENT] {
            (recent, page) if recent == key => page,
            _ => self.turn_to(key),
        };
        let mut entry = &mut self.pages[page][word % PAGE_WORDS];
        if *entry != 0 && self.types[*entry as usize - 1] != ty {
            entry = other_type(&mut self.other_types, word, ty);
        }
        let known = entry.checked_sub(1);
        if known.is_none() {
            self.types.push(ty);
            *entry = self.types.len() as u32;
        }
        known
    }

    /// Uses up a number.
    pub fn skip(&mut self) {
        self.types.push(Type::PENDING);
    }

    #[inline(never)]
    fn turn_to(&mut self, key: usize) -> usize {
        let page = *self.directory.entry(key).or_insert_with(|| {
            self.pages.push([0; PAGE_WORDS]);
            self.pages.len() - 1
        });
        self.recent[key % RECENT] = (key, page);
        page
    }
}

#[cold]
fn other_type(numbers: &mut FxHashMap<(usize, Type), u32>, word: usize, ty: Type) -> &mut u32 {
    numbers.entry((word, ty)).or_default()
}
