//! The contents of a `Buffer`: bytes that grow in place, as `rpcc_abi::object::bytes::GROWING` lays them out.

use rpcc_abi::object::bytes::{END, GROWING, SOURCE};
use rpcc_abi::object::{Header, WORD_BYTES, Word};

use super::{Context, Value};
use crate::value::failure::Outcome;

const LEAST_CAPACITY: usize = 128;

impl Context {
    /// `pieces` with more bytes: the same object if it has room, and else a copy with room for as many again.
    pub fn appended<'h>(&'h self, pieces: Value<'h>, more: &[u8]) -> Outcome<Value<'h>> {
        let length = pieces.byte_slice().len();
        let end = length + more.len();
        // Compiled code copies whole words, so it needs one to spare.
        let has_room = pieces.is_object()
            && pieces.header() == GROWING
            && end + WORD_BYTES <= pieces.slot(SOURCE).bytes().len();
        let pieces =
            if has_room { pieces } else { self.growing(pieces.byte_slice(), LEAST_CAPACITY.max(2 * end))? };
        let source = pieces.slot(SOURCE);
        // SAFETY: the source has room up to `end`. Nothing else leads to its bytes past the old end, and a growing
        // slice is never a constant.
        unsafe {
            source.payload().cast::<u8>().add(length).copy_from_nonoverlapping(more.as_ptr(), more.len());
            *pieces.payload().add(END) = end as Word;
        }
        Ok(pieces)
    }

    fn growing(&self, start: &[u8], capacity: usize) -> Outcome<Value<'_>> {
        assert!(start.len() <= capacity);
        let header = Header::raw(capacity);
        let object = self.allocate_array(1 + header.words())?;
        // SAFETY: there is room for the header and `capacity` bytes, and a raw object may hold any bits.
        let source = unsafe {
            *object = header.0;
            object.add(1).cast::<u8>().copy_from_nonoverlapping(start.as_ptr(), start.len());
            Value::from_word(object as Word, true)
        };
        self.object(GROWING.tag(), &[Value::scalar(0), Value::scalar(start.len() as Word), source])
    }
}
