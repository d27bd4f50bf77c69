//! Making and reading arrays, as `rpcc_abi::object::array` lays them out. Only compiled code changes one.

use std::ops::Range;

use rpcc_abi::object::{Header, WORD_BYTES, Word, array};

use super::{Context, Value};
use crate::value::failure::Outcome;
use crate::value::types::{Kind, Type};

const PREFIX_BYTES: usize = array::PREFIX * WORD_BYTES;

/// How an array holds its elements.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Boxed,
    Scalar,
    Packed,
}

impl Layout {
    fn width(self) -> usize {
        if self == Layout::Packed { 1 } else { WORD_BYTES }
    }

    /// `place` has the width of one element.
    #[inline]
    fn write(self, place: &mut [u8], element: Value<'_>) {
        assert_eq!(element.is_boxed(), self == Layout::Boxed);
        match place {
            [byte] => *byte = element.word() as u8,
            word => word.copy_from_slice(&element.word().to_ne_bytes()),
        }
    }
}

impl Context {
    #[inline]
    fn layout(&self, ty: Type) -> Layout {
        let Kind::Array(element) = self.kind(ty) else { return Layout::Scalar };
        match self.kind(element) {
            _ if self.program().is_boxed(element) => Layout::Boxed,
            Kind::Data(data) if array::packs(data.layouts.len()) => Layout::Packed,
            _ => Layout::Scalar,
        }
    }

    /// An array of `length` elements with room for `capacity`, where `fill` writes those elements.
    #[inline]
    fn array_with(
        &self,
        layout: Layout,
        length: usize,
        capacity: usize,
        fill: impl FnOnce(&mut [u8]),
    ) -> Outcome<Value<'_>> {
        assert!(length <= capacity);
        self.check(if capacity > array::MAX_LENGTH { usize::MAX } else { 0 })?;
        let room = capacity * layout.width();
        let header = match layout {
            Layout::Boxed => Header::new(0, array::PREFIX, capacity),
            Layout::Scalar => Header::raw(PREFIX_BYTES + room),
            Layout::Packed => Header(Header::raw(PREFIX_BYTES + room).0 | Header::PACKED),
        };
        let object = self.allocate_array(1 + header.words())?;
        // SAFETY: there is room for the header, the length and these bytes. If the elements are boxed, each caller's
        // `fill` writes whole boxed values.
        unsafe {
            *object = header.0;
            *object.add(1 + array::LENGTH) = length as Word;
            let bytes = std::slice::from_raw_parts_mut(object.add(1 + array::PREFIX).cast::<u8>(), room);
            let (elements, spare) = bytes.split_at_mut(length * layout.width());
            fill(elements);
            if layout == Layout::Boxed && !spare.is_empty() {
                spare.fill(0);
            }
            Ok(Value::from_word(object as Word, true))
        }
    }

    /// Here and below, `ty` is the type of the array.
    pub fn array<'h>(&'h self, ty: Type, elements: &[Value<'h>]) -> Outcome<Value<'h>> {
        let layout = self.layout(ty);
        self.array_with(layout, elements.len(), elements.len(), |bytes| {
            let places = bytes.chunks_exact_mut(layout.width());
            places.zip(elements).for_each(|(place, &element)| layout.write(place, element));
        })
    }

    pub fn repeated<'h>(&'h self, ty: Type, length: usize, element: Value<'h>) -> Outcome<Value<'h>> {
        let layout = self.layout(ty);
        assert_eq!(element.is_boxed(), layout == Layout::Boxed);
        self.array_with(layout, length, length, |bytes| match layout {
            Layout::Packed => bytes.fill(element.word() as u8),
            _ => bytes.as_chunks_mut().0.fill(element.word().to_ne_bytes()),
        })
    }

    pub fn copy_of<'h>(&'h self, array: Value<'h>) -> Outcome<Value<'h>> {
        let (layout, length) = (array.layout(), array.length());
        self.array_with(layout, length, length, |bytes| bytes.copy_from_slice(array.element_bytes(layout)))
    }

    /// These ranges of arrays, end to end.
    pub fn joined<'h>(&'h self, ty: Type, parts: &[(Value<'h>, Range<usize>)]) -> Outcome<Value<'h>> {
        let (layout, length) = (self.layout(ty), parts.iter().map(|(_, range)| range.len()).sum());
        self.array_with(layout, length, length, |mut rest| {
            for (array, Range { start, end }) in parts {
                let part = &array.element_bytes(layout)[start * layout.width()..end * layout.width()];
                rest.split_off_mut(..part.len()).expect("the parts have been counted").copy_from_slice(part);
            }
        })
    }

    /// A copy with one more element, and with room for as many again.
    pub fn grown<'h>(&'h self, ty: Type, array: Value<'h>, element: Value<'h>) -> Outcome<Value<'h>> {
        const LEAST_CAPACITY: usize = 4;
        let (layout, length) = (self.layout(ty), array.length());
        self.array_with(layout, length + 1, LEAST_CAPACITY.max(2 * length), |bytes| {
            let (earlier, last) = bytes.split_at_mut(length * layout.width());
            earlier.copy_from_slice(array.element_bytes(layout));
            layout.write(last, element);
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
        self.part(array::PREFIX + index)
    }

    /// As `slot`, but it counts each element of a packed array as a slot.
    #[inline]
    pub fn part(self, index: usize) -> Value<'h> {
        if self.header().is_packed() {
            Value::scalar(self.bytes()[PREFIX_BYTES + index - array::PREFIX].into())
        } else {
            self.slot(index)
        }
    }

    #[inline]
    fn layout(self) -> Layout {
        match self.header() {
            header if header.is_packed() => Layout::Packed,
            header if header.is_raw() => Layout::Scalar,
            _ => Layout::Boxed,
        }
    }

    #[inline]
    fn element_bytes(self, layout: Layout) -> &'h [u8] {
        let header = self.header();
        assert!(self.layout() == layout && (header.is_raw() || header.scalars() == array::PREFIX));
        // SAFETY: the object has this many words, and compiled code cannot run during `'h`.
        let bytes = unsafe { std::slice::from_raw_parts(self.payload().cast(), header.words() * WORD_BYTES) };
        &bytes[PREFIX_BYTES..][..self.length() * layout.width()]
    }
}
