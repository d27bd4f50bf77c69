//! Making values. Allocation fails only at the memory limit, and never moves anything.

use rpcc_abi::PrimType;
use rpcc_abi::object::{Header, WORD_BYTES, Word, reference};

use super::{Context, Value};
use crate::value::failure::Outcome;

impl Context {
    /// A tuple (with tag 0) or a constructor with fields, given in source order.
    #[inline]
    pub fn object<'h>(&'h self, tag: u32, fields: &[Value<'h>]) -> Outcome<Value<'h>> {
        let scalars = fields.iter().filter(|field| !field.is_boxed()).count();
        assert!(scalars <= Header::MAX_SCALARS && tag <= Header::REF_TAG);
        let object = self.allocate(1 + fields.len())?;
        // SAFETY: there is room for the header and each field, and each of those words is written once.
        unsafe {
            *object = Header::new(tag, scalars, fields.len() - scalars).0;
            let (mut scalar, mut boxed) = (object, object.add(scalars));
            for field in fields {
                let last = if field.is_boxed() { &mut boxed } else { &mut scalar };
                *last = last.add(1);
                **last = field.word();
            }
            Ok(Value::from_word(object as Word, true))
        }
    }

    /// A raw object with this header, all of whose bytes `fill` must write.
    #[inline]
    fn raw(&self, header: Header, fill: impl FnOnce(*mut u8)) -> Outcome<Value<'_>> {
        let words = header.words();
        let object = self.allocate(1 + words)?;
        // SAFETY: there is room for the header and the padded bytes.
        unsafe {
            *object.add(words) = 0;
            *object = header.0;
            fill(object.add(1).cast());
            Ok(Value::from_word(object as Word, true))
        }
    }

    /// Bytes that are no `String`.
    #[inline]
    pub fn bytes(&self, bytes: &[u8]) -> Outcome<Value<'_>> {
        // SAFETY: the new object has room for exactly these bytes.
        self.raw(Header::raw(bytes.len()), |target| unsafe {
            target.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len())
        })
    }

    #[inline]
    pub fn string(&self, text: &str) -> Outcome<Value<'_>> {
        // SAFETY: the new object has room for exactly these bytes.
        self.raw(Header::text(text.len()), |target| unsafe {
            target.copy_from_nonoverlapping(text.as_ptr(), text.len())
        })
    }

    /// One string of all these strings. It copies short ones by whole words, which is quicker than a call of `memcpy`.
    #[inline]
    pub fn concat<'h>(&'h self, pieces: impl Iterator<Item = Value<'h>> + Clone) -> Outcome<Value<'h>> {
        const SHORT: usize = 2 * WORD_BYTES;
        let length = pieces.clone().fold(0, |length: usize, piece| length.saturating_add(piece.text().len()));
        let words = length.div_ceil(WORD_BYTES);
        // The word to spare takes the padding of the last piece. Nothing walks over the nursery, so it may stay there.
        let object = self.allocate(words + 2)?;
        let mut written = 0;
        for piece in pieces {
            let (source, size) = (piece.text().as_ptr(), piece.text().len());
            assert!(size <= length - written);
            // SAFETY: a string is padded to whole words, and there is room for the piece and for one word more.
            unsafe {
                let target = object.add(1).cast::<u8>().add(written);
                let copy_word =
                    |at: usize| target.add(at).copy_from_nonoverlapping(source.add(at), WORD_BYTES);
                match size {
                    0 => {}
                    1..=WORD_BYTES => copy_word(0),
                    _ if size <= SHORT => [0, WORD_BYTES].into_iter().for_each(copy_word),
                    _ => target.copy_from_nonoverlapping(source, size),
                }
            }
            written += size;
        }
        assert_eq!(written, length);
        // SAFETY: the object is whole with its header, and its bytes are pieces of UTF-8, end to end.
        unsafe {
            object.add(1).cast::<u8>().add(length).cast::<Word>().write_unaligned(0);
            *object = Header::text(length).0;
            Ok(Value::from_word(object as Word, true))
        }
    }

    /// A `List` of the items.
    pub fn list<'h>(&'h self, items: impl DoubleEndedIterator<Item: IntoValue<'h>>) -> Outcome<Value<'h>> {
        items
            .rev()
            .try_fold(Value::immediate(0), |tail, item| self.object(1, &[item.into_value(self)?, tail]))
    }

    /// A reference whose reads or writes compiled code reports, as `watch` says.
    pub fn reference<'h>(&'h self, watch: Word, identity: Word, content: Value<'h>) -> Outcome<Value<'h>> {
        self.object(Header::REF_TAG, &[Value::scalar(watch), Value::scalar(identity), content])
    }

    pub fn set_identity(&self, cell: Value<'_>, identity: Word) {
        cell.write_scalar(reference::IDENTITY, identity);
    }

    /// Has compiled code report the accesses that `watch` covers too.
    pub fn watch(&self, cell: Value<'_>, watch: Word) {
        cell.write_scalar(reference::WATCH, cell.slot(reference::WATCH).word() | watch);
    }

    /// Readies a reference for a write. From then on it is watched for no more than `watch`.
    pub(super) fn unwatch(&self, cell: Value<'_>, watch: Word) {
        let watched = cell.slot(reference::WATCH).word();
        if watched & reference::WATCH_BOXED_WRITES != 0 && cell.slot(reference::VALUE).is_boxed() {
            self.remember(cell);
        }
        cell.write_scalar(reference::WATCH, watched & watch & !reference::WATCH_BOXED_WRITES);
    }

    /// Stores `content` in a reference, which from then on is watched for no more than `watch`.
    pub fn assign<'h>(&'h self, cell: Value<'h>, content: Value<'h>, watch: Word) {
        self.unwatch(cell, watch);
        // SAFETY: an old reference is either watched or remembered, and if it was watched it is now remembered.
        unsafe { cell.write_content(content) };
    }
}

/// What a primitive may return. `Vec` stands for `List`.
pub trait IntoValue<'h> {
    /// The types that it stands for. A variable stands for any.
    const TYPE: PrimType;

    fn into_value(self, cx: &'h Context) -> Outcome<Value<'h>>;
}

macro_rules! into_value {
    ($(<$($generic:ident),*> $ty:ty, $name:expr, |$this:pat_param, $cx:pat_param| $body:expr;)*) => {$(
        impl<'h, $($generic: IntoValue<'h>),*> IntoValue<'h> for $ty {
            const TYPE: PrimType = PrimType { name: $name, args: &[$($generic::TYPE),*] };

            #[inline]
            fn into_value(self, $cx: &'h Context) -> Outcome<Value<'h>> {
                let $this = self;
                $body
            }
        }
    )*};
}

into_value! {
    <> Value<'h>, "a", |value, _| Ok(value);
    <> (), "Unit", |(), _| Ok(Value::UNIT);
    <> bool, "Bool", |truth, _| Ok(Value::scalar(truth.into()));
    <> i64, "Int", |number, _| Ok(Value::scalar(number as Word));
    <> f64, "Float", |number, _| Ok(Value::scalar(number.to_bits()));
    <> &str, "String", |text, cx| cx.string(text);
    <> String, "String", |text, cx| cx.string(&text);
    <T> Vec<T>, "List", |items, cx| cx.list(items.into_iter());
    <A, B> (A, B), PrimType::TUPLE, |(first, second), cx| cx.object(0, &[first.into_value(cx)?, second.into_value(cx)?]);
    <T> Option<T>, "Option", |option, cx| match option {
        None => Ok(Value::immediate(0)),
        Some(content) => cx.object(1, &[content.into_value(cx)?]),
    };
    <T, E> Result<T, E>, "Result", |result, cx| match result {
        Ok(content) => cx.object(0, &[content.into_value(cx)?]),
        Err(error) => cx.object(1, &[error.into_value(cx)?]),
    };
}
