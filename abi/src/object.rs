//! How values lie in memory.
//!
//! A value is one 64-bit word, and its static type says which of two kinds it is.
//!
//! - A **scalar** is raw bits: `Int`, `Float`, `Unit` (0), a location, or the tag of a data type that
//!   has neither type parameters nor fields (`False` is 0, `True` is 1).
//! - A **boxed** value is an [`immediate`] (odd; a constructor without fields) or the address of an
//!   object's [`Header`]. The collector also passes over 0, which stands in slots not yet filled.
//!
//! An object is its header, then its scalar fields, then its boxed fields; [`slots`] gives the order.
//! Tuples and polymorphic values have tag 0, and a constructor's tag is its index in the declaration. A string
//! is a raw object of UTF-8. An [`array`] starts with its length.
//! Raw objects are padded to whole words. An object may be a header alone.
//!
//! A constant lies outside the heap, where the collector leaves it alone. It is never written, and leads
//! only to other constants.

pub type Word = u64;

pub const WORD_BYTES: usize = 8;

/// The most scalars that a value may hold. It leaves room in a header for those that a closure adds.
pub const MAX_UNBOXED_FIELDS: usize = Header::MAX_SCALARS - closure::PREFIX;

/// The value of the constructor `tag` when it has no fields and its type is boxed.
pub const fn immediate(tag: u32) -> Word {
    (tag as Word) << 1 | 1
}

/// For each field in source order, its index among the words that follow the header.
pub fn slots(boxed: impl Iterator<Item = bool> + Clone) -> impl Iterator<Item = usize> {
    let mut next = [0, boxed.clone().filter(|boxed| !boxed).count()];
    boxed.map(move |boxed| {
        let counter = &mut next[usize::from(boxed)];
        *counter += 1;
        *counter - 1
    })
}

/// An object's first word. It is odd, so the collector can put an address in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub Word);

impl Header {
    /// The object is an [`array`] with a byte for each element.
    pub const PACKED: Word = 1 << 1;
    /// The object holds bytes, and their count stands from [`Self::RAW_LENGTH_SHIFT`] up.
    pub const RAW: Word = 1 << 2;
    /// Those bytes are known to be UTF-8. Every string has this bit, and nothing else may be read as one.
    pub const TEXT: Word = 1 << 3;
    pub const RAW_LENGTH_SHIFT: u32 = 4;
    const SCALARS_SHIFT: u32 = 4;
    /// The tag is the top of the header's low 32 bits.
    pub const TAG_SHIFT: u32 = 18;
    pub const FIELDS_SHIFT: u32 = 32;
    pub const MAX_SCALARS: usize = (1 << 14) - 1;
    pub const MAX_TAG: u32 = (1 << 14) - 2;
    /// The tag of a reference, by which the collector knows one.
    pub const REF_TAG: u32 = Self::MAX_TAG + 1;

    pub const fn new(tag: u32, scalars: usize, boxed: usize) -> Header {
        let fields = (scalars + boxed) as Word;
        let low = (tag as Word) << Self::TAG_SHIFT | (scalars as Word) << Self::SCALARS_SHIFT;
        Header(fields << Self::FIELDS_SHIFT | low | 1)
    }

    pub const fn raw(bytes: usize) -> Header {
        Header((bytes as Word) << Self::RAW_LENGTH_SHIFT | Self::RAW | 1)
    }

    pub const fn text(bytes: usize) -> Header {
        Header(Self::raw(bytes).0 | Self::TEXT)
    }

    pub const fn is_text(self) -> bool {
        self.0 & Self::TEXT != 0
    }

    pub const fn is_packed(self) -> bool {
        self.0 & Self::PACKED != 0
    }

    pub const fn is_raw(self) -> bool {
        self.0 & Self::RAW != 0
    }

    pub const fn raw_length(self) -> usize {
        (self.0 >> Self::RAW_LENGTH_SHIFT) as usize
    }

    /// Meaningless for a raw object, as is [`Self::scalars`].
    pub const fn tag(self) -> u32 {
        self.0 as u32 >> Self::TAG_SHIFT
    }

    pub const fn scalars(self) -> usize {
        (self.0 >> Self::SCALARS_SHIFT) as usize & Self::MAX_SCALARS
    }

    /// How many words follow the header.
    pub const fn words(self) -> usize {
        if self.is_raw() {
            self.raw_length().div_ceil(WORD_BYTES)
        } else {
            (self.0 >> Self::FIELDS_SHIFT) as usize
        }
    }
}

/// A function value. Its fields in source order are the entry, the info, the code's location
/// parameters and its captures.
///
/// The entry takes the closure and exactly `arity` arguments, in a convention private to compiled
/// code. Where the code lives on the other tier the entry is never called.
pub mod closure {
    use super::Word;

    pub const ENTRY: usize = 0;
    pub const INFO: usize = 1;
    /// The fields before the location parameters.
    pub const PREFIX: usize = 2;

    /// The code of a function applied to one argument that has not been run. Its fields are the
    /// entry, the info, the argument and the function; its arity is the function's less one, and
    /// may drop below one while arguments are gathered for a single message.
    pub const PARTIAL: u32 = u32::MAX;
    pub const PARTIAL_ARGUMENT: usize = 2;
    pub const PARTIAL_FUNCTION: usize = 3;
    /// The code of a server closure as the client holds it. The rest is the runtime's own.
    pub const SEALED: u32 = u32::MAX - 1;

    /// `code` is an index into the descriptor's codes, [`PARTIAL`] or [`SEALED`].
    pub const fn info(code: u32, arity: i32) -> Word {
        (code as Word) << 32 | arity as u32 as Word
    }

    pub const fn code(info: Word) -> u32 {
        (info >> 32) as u32
    }

    pub const fn arity(info: Word) -> i32 {
        info as i32
    }
}

/// An array, be it mutable or not: its length, its elements, and perhaps room for more. With scalar elements it is a
/// raw object. With boxed ones the length is its only scalar, and the room holds 0.
pub mod array {
    pub const LENGTH: usize = 0;
    /// The fields before the elements.
    pub const PREFIX: usize = 1;
    /// As many as a header can count.
    pub const MAX_LENGTH: usize = u32::MAX as usize - PREFIX;

    /// Whether an element takes a byte and not a word, if its type is a scalar with so many constructors.
    pub const fn packs(constructors: usize) -> bool {
        constructors <= 1 << u8::BITS
    }
}

/// A reference, tagged [`Header::REF_TAG`]. Compiled code makes one with `WATCH` and `IDENTITY` 0,
/// and calls the runtime before any access that a bit of `WATCH` covers.
pub mod reference {
    use super::Word;

    pub const WATCH: usize = 0;
    /// A scalar for the runtime's own use.
    pub const IDENTITY: usize = 1;
    pub const VALUE: usize = 2;

    pub const WATCH_READS: Word = 1;
    pub const WATCH_WRITES: Word = 2;
    /// Covers only writes of boxed values: the write barrier.
    pub const WATCH_BOXED_WRITES: Word = 4;
}

/// A `Bytes` is `immediate(0)` if empty, a raw object, or a slice: an object with these fields.
pub mod bytes {
    pub const START: usize = 0;
    pub const END: usize = 1;
    /// A raw object.
    pub const SOURCE: usize = 2;

    /// The header of a slice that starts at 0 and owns the rest of its source, so that a `Buffer` can move its end.
    pub const GROWING: super::Header = super::Header::new(1, 2, 1);
}

/// The constructors of a `Map`, and the fields of a branch in source order.
pub mod map {
    pub const EMPTY: u32 = 0;
    pub const BRANCH: u32 = 1;

    pub const SIZE: usize = 0;
    pub const LEFT: usize = 1;
    pub const KEY: usize = 2;
    pub const VALUE: usize = 3;
    pub const RIGHT: usize = 4;
}

/// A link of the server's continuation: two boxed fields.
pub mod frame {
    use super::Word;

    /// A closure of one parameter, which awaits the value.
    pub const CLOSURE: usize = 0;
    pub const NEXT: usize = 1;
    pub const END: Word = super::immediate(0);
    /// In place of a closure, the end of a `Result.attempt` that was under way at a `call`.
    pub const HANDLER: Word = super::immediate(1);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scalars_come_first_and_keep_their_order() {
        let order: Vec<_> = slots([true, false, true, false].into_iter()).collect();
        assert_eq!(order, [2, 0, 3, 1]);
    }

    #[test]
    fn headers_hold_their_extremes() {
        let header = Header::new(Header::REF_TAG, Header::MAX_SCALARS, 7);
        assert_eq!(
            (header.tag(), header.scalars(), header.words(), header.is_raw()),
            (Header::REF_TAG, Header::MAX_SCALARS, Header::MAX_SCALARS + 7, false)
        );
        assert_eq!((Header::raw(17).raw_length(), Header::raw(17).words()), (17, 3));
    }
}
