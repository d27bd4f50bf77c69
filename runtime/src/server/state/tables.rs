//! The primitives of module `Table`.
//!
//! A row's key in the store sorts as the program's key does, so that the database can serve a range. The
//! row's value holds both the key and the value in the ordinary encoding.

use sha2::{Digest, Sha256};

use crate::codec::{Medium, Reader, Writer};
use crate::machine::{Context, Value};
use crate::server::state::cells::table_index;
use crate::server::step::Step;
use crate::store::{Change, Place, Record, Space, StoreError};
use crate::value::failure::{Failure, Outcome};
use crate::value::show::show;
use crate::value::types::{Kind, Parts, Type, Typed};

/// An index cannot hold very long keys, so a hash stands for what is beyond this.
const LONGEST_KEY: usize = 1024;

/// How many characters of a key an error shows.
const SHOWN_KEY: usize = 200;

pub struct Table<'h> {
    cx: &'h Context,
    step: &'h Step,
    space: Space,
    pub key: Type,
    pub value: Type,
}

impl<'h> Table<'h> {
    pub fn new(cx: &'h Context, table: Typed<'h>) -> Outcome<Table<'h>> {
        let Kind::Table { key, value } = cx.kind(table.ty) else {
            unreachable!("the primitive takes a table")
        };
        Ok(Table {
            cx,
            step: Step::of(cx)?,
            space: cx.program().global_name(table_index(table.value)),
            key,
            value,
        })
    }

    fn sortable(&self, key: Value<'h>) -> Outcome<Vec<u8>> {
        sortable(self.cx, Typed { value: key, ty: self.key })
    }

    fn stored_key(&self, key: Value<'h>) -> Outcome<Vec<u8>> {
        let bytes = self.sortable(key)?;
        Ok(if bytes.len() <= LONGEST_KEY {
            bytes
        } else {
            [&bytes[..LONGEST_KEY], &Sha256::digest(&bytes)].concat()
        })
    }

    pub fn get(&self, key: Value<'h>) -> Outcome<Option<Value<'h>>> {
        let stored_key = self.stored_key(key)?;
        let record = self.step.session.borrow_mut().get(self.space, &stored_key)?;
        self.cx.check(self.step.session.borrow().footprint())?;
        let value =
            |row: Record| self.decode_value(self.split_row(&row.value, &stored_key)?.1, key, &stored_key);
        record.map(value).transpose()
    }

    /// A key as an error shows it.
    pub fn show_key(&self, key: Value<'h>) -> String {
        let mut text = show(self.cx, Typed { value: key, ty: self.key }).unwrap_or_default();
        if let Some((end, _)) = text.char_indices().nth(SHOWN_KEY) {
            text.replace_range(end.., "...");
        }
        text
    }

    /// With the key's bytes in the database, by which a row that no program can read is found there.
    fn place(&self, key: Option<Value<'h>>, stored_key: &[u8]) -> Place {
        let hex: String = stored_key.iter().map(|byte| format!("{byte:02x}")).collect();
        let shown = key.map(|key| self.show_key(key) + " ").unwrap_or_default();
        Place::Row { table: self.space, key: format!("{shown}(stored as {hex})") }
    }

    fn split_row<'r>(&self, row: &'r [u8], stored_key: &[u8]) -> Outcome<(&'r [u8], &'r [u8])> {
        let mut reader = Reader(row);
        Ok((reader.sized().map_err(|_| StoreError::Damaged(self.place(None, stored_key)))?, reader.0))
    }

    fn decode_value(&self, bytes: &[u8], key: Value<'h>, stored_key: &[u8]) -> Outcome<Value<'h>> {
        self.step.decode_stored(self.cx, bytes, self.value, || self.place(Some(key), stored_key))
    }

    pub fn put(&self, key: Value<'h>, value: Value<'h>) -> Outcome<()> {
        let mut row = Vec::new();
        row.sized(&self.step.encode(
            self.cx,
            Medium::Store,
            Vec::new(),
            Typed { value: key, ty: self.key },
        )?);
        let row = self.step.encode(self.cx, Medium::Store, row, Typed { value, ty: self.value })?;
        self.step.change(self.cx, self.space, self.stored_key(key)?, Change::Put(Record::lasting(row)))
    }

    /// The rows whose sortable keys are from `from` up to but without `to`.
    pub fn rows(&self, from: &[u8], to: Option<&[u8]>) -> Outcome<Vec<(Value<'h>, Value<'h>)>> {
        let past_any_hash = |to: &[u8]| [&to[..LONGEST_KEY], &[0xff; 33]].concat();
        let end = to.map(|to| if to.len() <= LONGEST_KEY { to.to_vec() } else { past_any_hash(to) });
        let start = &from[..from.len().min(LONGEST_KEY)];
        let stored = self.step.session.borrow_mut().scan(self.space, start, end.as_deref())?;
        self.cx.check(self.step.session.borrow().footprint())?;
        let mut rows = Vec::with_capacity(stored.len());
        for (stored_key, row) in stored {
            let (key, value) = self.split_row(&row, &stored_key)?;
            let key = self.step.decode_stored(self.cx, key, self.key, || self.place(None, &stored_key))?;
            let whole = (stored_key.len() > LONGEST_KEY).then(|| self.sortable(key)).transpose()?;
            let order = whole.as_deref().unwrap_or(&stored_key);
            if from <= order && to.is_none_or(|to| order < to) {
                let value = self.decode_value(value, key, &stored_key)?;
                rows.push((whole.unwrap_or(stored_key), (key, value)));
            }
        }
        rows.sort_by(|left, right| left.0.cmp(&right.0));
        Ok(rows.into_iter().map(|(_, row)| row).collect())
    }
}

export!(typed table_get(key, table));
fn table_get<'h>(cx: &'h Context, _: Type, key: Typed<'h>, table: Typed<'h>) -> Outcome<Option<Value<'h>>> {
    Table::new(cx, table)?.get(key.value)
}

export!(typed table_put(key, value, table));
fn table_put<'h>(
    cx: &'h Context,
    _: Type,
    key: Typed<'h>,
    value: Typed<'h>,
    table: Typed<'h>,
) -> Outcome<()> {
    Table::new(cx, table)?.put(key.value, value.value)
}

export!(typed table_remove(key, table));
fn table_remove<'h>(cx: &'h Context, _: Type, key: Typed<'h>, table: Typed<'h>) -> Outcome<()> {
    let table = Table::new(cx, table)?;
    table.step.change(cx, table.space, table.stored_key(key.value)?, Change::Remove)
}

export!(typed table_size(table));
fn table_size<'h>(cx: &'h Context, _: Type, table: Typed<'h>) -> Outcome<i64> {
    let table = Table::new(cx, table)?;
    Ok(table.step.session.borrow_mut().count(table.space)? as i64)
}

export!(typed table_to_list(table));
fn table_to_list<'h>(cx: &'h Context, _: Type, table: Typed<'h>) -> Outcome<Vec<(Value<'h>, Value<'h>)>> {
    Table::new(cx, table)?.rows(&[], None)
}

export!(typed table_range(from, to, table));
fn table_range<'h>(
    cx: &'h Context,
    _: Type,
    from: Typed<'h>,
    to: Typed<'h>,
    table: Typed<'h>,
) -> Outcome<Vec<(Value<'h>, Value<'h>)>> {
    Table::new(cx, table)?.rows(&sortable(cx, from)?, Some(&sortable(cx, to)?))
}

/// Bytes that sort as `compare` sorts the values, and of which none is a prefix of another.
fn sortable<'h>(cx: &'h Context, key: Typed<'h>) -> Outcome<Vec<u8>> {
    const SIGN: u64 = 1 << 63;
    let mut bytes = Vec::new();
    let mut open: Vec<Parts<'h>> = Vec::new();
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
            Some((value, Kind::Tuple(fields))) => open.push(fields.of(value)),
            Some((value, Kind::Data(data))) => {
                bytes.extend((value.tag() as u16).to_be_bytes());
                open.push(data.fields(value.tag()).of(value));
            }
            Some((value, Kind::Array(element))) => open.push(Parts::elements(value, element)),
            Some((_, Kind::Sealed(_))) => return Err(Failure::new("cannot compare sealed values")),
            Some(_) => return Err(Failure::new("the key of a table must be plain data")),
        }
        cx.check(bytes.len())?;
        let Some(parts) = open.last_mut() else { return Ok(bytes) };
        next = parts.next();
        if matches!(parts, Parts::Elements { .. }) {
            bytes.push(next.is_some().into());
        }
        if next.is_none() {
            open.pop();
        }
    }
}
