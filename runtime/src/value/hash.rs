//! The hash of a `HashMap`'s key. Values that `compare` finds equal have one hash.

use rpcc_abi::descriptor::DataRole;
use rpcc_abi::hash::mix;
use rpcc_abi::object::{WORD_BYTES, Word};

use crate::machine::Context;
use crate::value::failure::{Failure, Outcome};
use crate::value::map::Entries;
use crate::value::types::{Kind, Parts, Typed};

/// A tuple adds nothing but its fields, so the compiler may hash those one by one.
pub fn hash<'h>(cx: &'h Context, mut state: Word, key: Typed<'h>) -> Outcome<Word> {
    let (mut current, mut outer): (Option<Parts<'h>>, _) = (None, Vec::<Parts<'h>>::new());
    let mut next = key;
    loop {
        let Typed { value, ty } = next;
        let mut inner = None;
        state = match cx.kind(ty) {
            Kind::Unit | Kind::Int => mix(state, value.word()),
            Kind::Float if value.float().is_nan() => mix(state, f64::NAN.to_bits()),
            // The sum has no negative zero.
            Kind::Float => mix(state, (value.float() + 0.0).to_bits()),
            Kind::String => bytes(state, value.bytes()),
            Kind::Bytes => bytes(state, value.byte_slice()),
            Kind::Data(data) if data.role() == DataRole::Map => {
                let mut entries = Vec::new();
                for entry in Entries::of_map(data, value) {
                    // Sharing lets a small tree from a client have any number of entries.
                    cx.check(size_of_val(&entries[..]))?;
                    entries.push(entry);
                }
                outer.extend(current.take());
                outer.extend(entries.iter().rev());
                inner = outer.pop();
                mix(state, entries.len() as Word)
            }
            Kind::Tuple(fields) => {
                inner = Some(fields.of(value));
                state
            }
            Kind::Data(data) => {
                inner = Some(data.fields(value.tag()).of(value));
                mix(state, value.tag().into())
            }
            Kind::Array(element) => {
                inner = Some(Parts::elements(value, element));
                mix(state, value.length() as Word)
            }
            _ => return Err(Failure::new("the key of a hash map must be plain data")),
        };
        if inner.is_some() {
            cx.check(0)?;
            outer.extend(current.filter(|parts| parts.len() > 0));
            current = inner;
        }
        next = loop {
            let Some(parts) = &mut current else { return Ok(state) };
            match parts.next() {
                Some(part) => break part,
                None => current = outer.pop(),
            }
        };
    }
}

#[inline]
pub fn bytes(state: Word, bytes: &[u8]) -> Word {
    let (words, rest) = bytes.as_chunks::<WORD_BYTES>();
    let state = words
        .iter()
        .fold(mix(state, bytes.len() as Word), |state, word| mix(state, Word::from_le_bytes(*word)));
    mix(state, rest.iter().fold(0, |word, &byte| word << 8 | Word::from(byte)))
}
