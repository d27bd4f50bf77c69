//! A table's keys as bytes that sort as the keys do, so that the database can serve a range.
//!
//! That holds up to a key's first `Map`, which is stored as its tree and ordered by its entries, and up to the
//! longest key that an index takes. Rows that agree so far must be read and compared.

use rpcc_abi::descriptor::DataRole;
use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

use crate::machine::{Context, Value};
use crate::value::failure::{Failure, Outcome};
use crate::value::map::Entries;
use crate::value::types::{Kind, Parts, Type, Typed};

/// An index cannot hold very long keys, so a hash stands for what is beyond this.
pub const LONGEST_KEY: usize = 1024;

/// How a `Map` is written.
#[derive(Clone, Copy, PartialEq)]
enum Trees {
    AsStored,
    ByEntries,
}

#[derive(Clone)]
pub struct Key {
    bytes: Vec<u8>,
    /// Where its first tree starts.
    tree: Option<usize>,
}

impl Key {
    pub fn new<'h>(cx: &'h Context, key: Typed<'h>) -> Outcome<Key> {
        write(cx, key, Trees::AsStored)
    }

    pub fn has_map(&self) -> bool {
        self.tree.is_some()
    }

    pub fn into_stored(self) -> Vec<u8> {
        shortened(self.bytes)
    }

    /// No key that is this one or greater is stored below this.
    pub fn lower_bound(&self) -> &[u8] {
        &self.bytes[..self.tree.unwrap_or(self.bytes.len()).min(LONGEST_KEY)]
    }

    /// Every lesser key is stored below this, and so is an equal one that has a map.
    pub fn upper_bound(&self) -> Vec<u8> {
        let ordered = self.lower_bound();
        let past_any_hash = if ordered.len() < self.bytes.len() { &[0xff; 33][..] } else { &[] };
        [ordered, past_any_hash].concat()
    }
}

/// The key under which these bytes are stored.
pub fn shortened(bytes: Vec<u8>) -> Vec<u8> {
    match bytes.len() {
        ..=LONGEST_KEY => bytes,
        _ => [&bytes[..LONGEST_KEY], &Sha256::digest(&bytes)].concat(),
    }
}

/// Whether a key of this type can hold a `Map`.
pub fn may_have_map(cx: &Context, key: Type) -> bool {
    let (mut next, mut pending, mut seen) = (Some(key), Vec::new(), FxHashSet::default());
    while let Some(ty) = next {
        match cx.kind(ty) {
            Kind::Tuple(fields) => pending.extend(fields),
            Kind::Array(element) => pending.push(element),
            Kind::Data(data) if data.role() == DataRole::Map => return true,
            Kind::Data(data) if data.role() == DataRole::Set => pending.extend(data.arguments()),
            // A nested type has ever more instances, which differ only in their arguments.
            Kind::Data(data) if seen.insert((ty.shape, (!data.data.nested).then_some(ty))) => {
                let fields = (0..data.constructors().len() as u32).flat_map(|tag| data.fields(tag));
                pending.extend(fields.chain(data.arguments()));
            }
            _ => {}
        }
        next = pending.pop();
    }
    false
}

export!(typed sort_key(value));
fn sort_key<'h>(cx: &'h Context, _: Type, value: Typed<'h>) -> Outcome<Value<'h>> {
    cx.bytes(&sortable(cx, value)?)
}

/// Bytes that sort as `compare` sorts the values, and of which none is a prefix of another.
pub fn sortable<'h>(cx: &'h Context, key: Typed<'h>) -> Outcome<Vec<u8>> {
    Ok(write(cx, key, Trees::ByEntries)?.bytes)
}

enum Open<'h> {
    Parts(Parts<'h>),
    Entries(Entries<'h>),
}

fn write<'h>(cx: &'h Context, key: Typed<'h>, trees: Trees) -> Outcome<Key> {
    const SIGN: u64 = 1 << 63;
    let (mut bytes, mut tree) = (Vec::new(), None);
    let mut open = Vec::new();
    let mut next = Some(key);
    loop {
        match next.map(|Typed { value, ty }| (value, cx.kind(ty))) {
            None | Some((_, Kind::Unit)) => {}
            Some((value, Kind::Int)) => bytes.extend((value.word() ^ SIGN).to_be_bytes()),
            Some((value, Kind::Float)) => bytes.extend(u64::to_be_bytes(match value.float() {
                number if number.is_nan() => u64::MAX,
                number if number < 0.0 => !value.word(),
                _ => value.word() | SIGN,
            })),
            // UTF-8 has no byte 0xff, so each can move up by one and leave 0 for the end.
            Some((value, Kind::String)) => bytes.extend(value.bytes().iter().map(|byte| byte + 1).chain([0])),
            Some((value, Kind::Bytes)) => {
                let runs: Vec<&[u8]> = value.byte_slice().split(|&byte| byte == 0).collect();
                bytes.extend(runs.join(&[0, 0xff][..]).into_iter().chain([0, 0]));
            }
            Some((value, Kind::Tuple(fields))) => open.push(Open::Parts(fields.of(value))),
            Some((value, Kind::Data(data))) => match data.role() {
                DataRole::Set => open.push(Open::Entries(Entries::of_set(cx, data, value))),
                DataRole::Map if trees == Trees::ByEntries => {
                    open.push(Open::Entries(Entries::of_map(data, value)))
                }
                role => {
                    tree = tree.or((role == DataRole::Map).then_some(bytes.len()));
                    bytes.extend((value.tag() as u16).to_be_bytes());
                    open.push(Open::Parts(data.fields(value.tag()).of(value)));
                }
            },
            Some((value, Kind::Array(element))) => open.push(Open::Parts(Parts::elements(value, element))),
            Some((_, Kind::Sealed(_))) => return Err(Failure::new("cannot compare sealed values")),
            Some((_, Kind::Ref { .. } | Kind::Table { .. })) => {
                return Err(Failure::new("cannot order references"));
            }
            Some(_) => return Err(Failure::new("cannot compare functions")),
        }
        cx.check(bytes.len())?;
        next = None;
        match open.pop() {
            None => return Ok(Key { bytes, tree }),
            Some(Open::Parts(mut parts)) => {
                next = parts.next();
                if matches!(parts, Parts::Elements { .. }) {
                    bytes.push(next.is_some().into());
                }
                open.extend(next.map(|_| Open::Parts(parts)));
            }
            Some(Open::Entries(mut entries)) => {
                let entry = entries.next();
                bytes.push(entry.is_some().into());
                open.extend(
                    entry.map(|entry| [Open::Entries(entries), Open::Parts(entry)]).into_iter().flatten(),
                );
            }
        }
    }
}
