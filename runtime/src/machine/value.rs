//! Reading values. Every access is checked against the object's own header.

use std::marker::PhantomData;
use std::num::NonZeroU64;

use rpcc_abi::object::{self, Header, Word, bytes, reference};

/// A value that stays where it is for `'h`. If it is boxed, it is an immediate or a live object.
#[derive(Clone, Copy)]
pub struct Value<'h> {
    word: Word,
    class: Class,
    heap: PhantomData<&'h *const Word>,
}

/// A whole word, since a `bool` would leave padding, and copies around padding stall the processor.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
enum Class {
    Scalar,
    Boxed,
}

/// A value that is known to be an object. With `Option` it takes one word, where a `Value` takes two.
#[derive(Clone, Copy)]
pub struct Object<'h>(NonZeroU64, PhantomData<Value<'h>>);

impl<'h> From<Object<'h>> for Value<'h> {
    fn from(object: Object<'h>) -> Value<'h> {
        Value { word: object.0.get(), class: Class::Boxed, heap: PhantomData }
    }
}

impl Value<'static> {
    pub const UNIT: Value<'static> = Value::scalar(0);

    /// Stands among the frames of a continuation.
    pub const HANDLER: Value<'static> =
        Value { word: object::frame::HANDLER, class: Class::Boxed, heap: PhantomData };

    pub const fn scalar(word: Word) -> Self {
        Value { word, class: Class::Scalar, heap: PhantomData }
    }

    /// A constructor without fields, of a boxed type.
    pub const fn immediate(tag: u32) -> Self {
        Value { word: object::immediate(tag), class: Class::Boxed, heap: PhantomData }
    }
}

impl<'h> Value<'h> {
    /// # Safety
    /// If `boxed`, then `word` is 0, an immediate, or a whole object that does not move during `'h`.
    pub(super) unsafe fn from_word(word: Word, boxed: bool) -> Self {
        Value { word, class: if boxed { Class::Boxed } else { Class::Scalar }, heap: PhantomData }
    }

    pub fn word(self) -> Word {
        self.word
    }

    pub fn is_boxed(self) -> bool {
        self.class == Class::Boxed
    }

    pub fn is_object(self) -> bool {
        self.is_boxed() && self.word & 1 == 0 && self.word != 0
    }

    pub fn object(self) -> Option<Object<'h>> {
        NonZeroU64::new(self.word).filter(|_| self.is_object()).map(|address| Object(address, PhantomData))
    }

    pub fn int(self) -> i64 {
        self.word as i64
    }

    pub fn float(self) -> f64 {
        f64::from_bits(self.word)
    }

    #[inline]
    pub(super) fn header(self) -> Header {
        assert!(self.is_object());
        // SAFETY: an object starts with its header.
        Header(unsafe { *(self.word as *const Word) })
    }

    pub(super) fn payload(self) -> *mut Word {
        (self.word as *mut Word).wrapping_add(1)
    }

    /// The constructor of a value of a data type.
    #[inline]
    pub fn tag(self) -> u32 {
        match (self.is_boxed(), self.word & 1) {
            (false, _) => self.word as u32,
            (true, 1) => (self.word >> 1) as u32,
            (true, _) => self.header().tag(),
        }
    }

    pub fn is_raw(self) -> bool {
        self.header().is_raw()
    }

    /// The number of an object's fields.
    #[inline]
    pub fn slot_count(self) -> usize {
        self.header().words()
    }

    /// A field of an object by its place in memory.
    #[inline]
    pub fn slot(self, index: usize) -> Value<'h> {
        let header = self.header();
        assert!(index < header.words());
        // SAFETY: the slot is within the object, and the header says whether it is boxed.
        unsafe { Value::from_word(*self.payload().add(index), !header.is_raw() && index >= header.scalars()) }
    }

    /// The head and the tail of a `List`.
    #[inline]
    pub fn uncons(self) -> Option<(Value<'h>, Value<'h>)> {
        self.is_object().then(|| (self.slot(0), self.slot(1)))
    }

    /// The elements of a `List`.
    pub fn items(self) -> impl Iterator<Item = Value<'h>> + Clone {
        std::iter::successors(self.uncons(), |(_, tail)| tail.uncons()).map(|(head, _)| head)
    }

    #[inline]
    pub fn bytes(self) -> &'h [u8] {
        let header = self.header();
        assert!(header.is_raw());
        // SAFETY: a raw object holds that many bytes, and nothing writes them during `'h`.
        unsafe { std::slice::from_raw_parts(self.payload().cast(), header.raw_length()) }
    }

    /// The content of a `Bytes`.
    #[inline]
    pub fn byte_slice(self) -> &'h [u8] {
        match self.is_object() {
            false => &[],
            true if self.is_raw() => self.bytes(),
            true => {
                let [start, end] = [bytes::START, bytes::END].map(|field| self.slot(field).word() as usize);
                &self.slot(bytes::SOURCE).bytes()[start..end]
            }
        }
    }

    /// The text of a `String`.
    #[inline]
    pub fn text(self) -> &'h str {
        assert!(self.header().is_text());
        // SAFETY: only `Context::concat`, `Context::string` and the backend's constants set that bit, on UTF-8.
        unsafe { std::str::from_utf8_unchecked(self.bytes()) }
    }

    /// Writes one of the two scalars of a reference: `reference::WATCH` or `reference::IDENTITY`.
    pub(super) fn write_scalar(self, index: usize, word: Word) {
        assert!(!self.is_raw() && self.tag() == Header::REF_TAG && index < reference::VALUE);
        // SAFETY: references are never static, and no borrow of one's fields is ever handed out.
        unsafe { *self.payload().add(index) = word };
    }

    /// # Safety
    /// The caller sees to the write barrier.
    pub(super) unsafe fn write_content(self, content: Value<'h>) {
        assert!(self.tag() == Header::REF_TAG && self.slot(reference::VALUE).class == content.class);
        // SAFETY: as in `write_scalar`, and the slot is of the content's kind.
        unsafe { *self.payload().add(reference::VALUE) = content.word };
    }
}
