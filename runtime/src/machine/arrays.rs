//! Making and reading arrays, as `rpcc_abi::object::array` lays them out. Only compiled code changes one.

use rpcc_abi::object::{Header, WORD_BYTES, Word, array};

use super::{Context, Value};
use crate::value::failure::Outcome;

impl Context {
    /// An array of `length` elements with room for `capacity`, where `fill` writes those elements.
    #[inline]
    fn array_with(
        &self,
        boxed: bool,
        length: usize,
        capacity: usize,
        fill: impl FnOnce(&mut [Word]),
    ) -> Outcome<Value<'_>> {
        assert!(length <= capacity);
        self.check(if capacity > array::MAX_LENGTH { usize::MAX } else { 0 })?;
        let words = array::PREFIX + capacity;
        let header =
            if boxed { Header::new(0, array::PREFIX, capacity) } else { Header::raw(words * WORD_BYTES) };
        let object = self.allocate_array(1 + words)?;
        // SAFETY: there is room for the header and these words, and any bits are a valid `Word`.
        unsafe {
            *object = header.0;
            let fields = std::slice::from_raw_parts_mut(object.add(1), words);
            fields[array::LENGTH] = length as Word;
            let (elements, spare) = fields[array::PREFIX..].split_at_mut(length);
            fill(elements);
            if boxed {
                spare.fill(0);
            }
            Ok(Value::from_word(object as Word, true))
        }
    }

    /// An array of elements of one type.
    pub fn array<'h>(&'h self, elements: &[Value<'h>]) -> Outcome<Value<'h>> {
        let boxed = elements.first().is_some_and(|first| first.is_boxed());
        self.array_with(boxed, elements.len(), elements.len(), |words| {
            for (word, element) in words.iter_mut().zip(elements) {
                assert_eq!(element.is_boxed(), boxed);
                *word = element.word();
            }
        })
    }

    pub fn repeated<'h>(&'h self, length: usize, element: Value<'h>) -> Outcome<Value<'h>> {
        self.array_with(element.is_boxed(), length, length, |words| words.fill(element.word()))
    }

    pub fn copy_of<'h>(&'h self, array: Value<'h>) -> Outcome<Value<'h>> {
        let elements = array.element_words();
        self.array_with(!array.is_raw(), elements.len(), elements.len(), |words| {
            words.copy_from_slice(elements)
        })
    }

    /// A copy with one more element, and with room for as many again.
    pub fn grown<'h>(&'h self, array: Value<'h>, element: Value<'h>) -> Outcome<Value<'h>> {
        const LEAST_CAPACITY: usize = 4;
        let elements = array.element_words();
        assert!(elements.is_empty() || array.is_raw() != element.is_boxed());
        let capacity = LEAST_CAPACITY.max(2 * elements.len());
        self.array_with(element.is_boxed(), elements.len() + 1, capacity, |words| {
            words[..elements.len()].copy_from_slice(elements);
            words[elements.len()] = element.word();
        })
    }
}

impl<'h> Value<'h> {
    /// The number of an array's elements.
    #[inline]
    pub fn length(self) -> usize {
        self.slot(array::LENGTH).word() as usize
    }

    #[inline]
    pub fn element(self, index: usize) -> Value<'h> {
        self.slot(array::PREFIX + index)
    }

    #[inline]
    pub fn elements(self) -> impl DoubleEndedIterator<Item = Value<'h>> + ExactSizeIterator + Clone {
        let boxed = !self.is_raw();
        // SAFETY: unless the array is raw, each of its words after the length is a boxed value.
        self.element_words().iter().map(move |&word| unsafe { Value::from_word(word, boxed) })
    }

    fn element_words(self) -> &'h [Word] {
        assert!(self.is_raw() || self.scalar_count() == array::PREFIX);
        // SAFETY: the object has this many words, and compiled code cannot run during `'h`.
        let words =
            unsafe { std::slice::from_raw_parts((self.word() as *const Word).add(1), self.slot_count()) };
        &words[array::PREFIX..][..self.length()]
    }
}
