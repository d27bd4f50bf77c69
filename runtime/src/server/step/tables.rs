//! The primitives of module `Table`.
//!
//! A row is stored under its [`Key`], and its value holds both the key and the value in the ordinary encoding.

use crate::codec::{Channel, Reader, Writer};
use crate::machine::{Context, Value};
use crate::server::step::Step;
use crate::server::step::cells::table_index;
use crate::server::step::indexes::RowWrite;
use crate::server::step::keys::{Key, sortable};
use crate::store::{Change, Place, Record, Space, StoreError};
use crate::value::failure::Outcome;
use crate::value::show::show;
use crate::value::types::{Kind, Type, Typed};

/// How many characters of a key an error shows.
const SHOWN_KEY: usize = 200;

pub struct Table<'h> {
    cx: &'h Context,
    step: &'h Step,
    pub space: Space,
    pub key: Type,
    pub value: Type,
}

impl<'h> Table<'h> {
    pub fn new(cx: &'h Context, table: Typed<'h>) -> Outcome<Table<'h>> {
        let Kind::Table { key, value } = cx.kind(table.ty) else {
            unreachable!("the primitive takes a table")
        };
        Table::at(cx, cx.program().global_name(table_index(table.value)), key, value)
    }

    /// The rows in any space. To write them through this keeps no index up to date.
    pub fn at(cx: &'h Context, space: Space, key: Type, value: Type) -> Outcome<Table<'h>> {
        Ok(Table { cx, step: Step::of(cx)?, space, key, value })
    }

    fn key_of(&self, key: Value<'h>) -> Outcome<Key> {
        Key::new(self.cx, Typed { value: key, ty: self.key })
    }

    pub fn order(&self, key: Value<'h>) -> Outcome<Vec<u8>> {
        sortable(self.cx, Typed { value: key, ty: self.key })
    }

    /// Where the key's row is, or would be put. Equal maps can have different trees, so that may take a search.
    pub fn stored_key(&self, key: Value<'h>) -> Outcome<Vec<u8>> {
        let wanted = self.key_of(key)?;
        if wanted.has_map()
            && self.step.session.borrow_mut().get(self.space, &wanted.clone().into_stored())?.is_none()
        {
            let order = self.order(key)?;
            for (stored_key, row) in self.scan(Some(&wanted), Some(&wanted))? {
                if self.order(self.decode_key(&row, &stored_key)?.0)? == order {
                    return Ok(stored_key);
                }
            }
        }
        Ok(wanted.into_stored())
    }

    /// At least the rows between the keys.
    fn scan(&self, from: Option<&Key>, to: Option<&Key>) -> Outcome<Vec<(Vec<u8>, Vec<u8>)>> {
        let (start, end) = (from.map_or(&[][..], Key::lower_bound), to.map(Key::upper_bound));
        let stored = self.step.session.borrow_mut().scan(self.space, start, end.as_deref())?;
        self.cx.check(self.step.session.borrow().footprint())?;
        Ok(stored)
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
        let hex = rpcc_pure::bytes::to_hex(stored_key);
        let shown = key.map(|key| self.show_key(key) + " ").unwrap_or_default();
        Place::Row { table: self.space, key: format!("{shown}(stored as {hex})") }
    }

    fn split_row<'r>(&self, row: &'r [u8], stored_key: &[u8]) -> Outcome<(&'r [u8], &'r [u8])> {
        let mut reader = Reader(row);
        Ok((reader.sized().map_err(|_| StoreError::Damaged(self.place(None, stored_key)))?, reader.0))
    }

    /// A row's key, and the bytes of its value.
    pub fn decode_key<'r>(&self, row: &'r [u8], stored_key: &[u8]) -> Outcome<(Value<'h>, &'r [u8])> {
        let (key, value) = self.split_row(row, stored_key)?;
        Ok((self.step.decode_stored(self.cx, key, self.key, || self.place(None, stored_key))?, value))
    }

    fn decode_value(&self, bytes: &[u8], key: Value<'h>, stored_key: &[u8]) -> Outcome<Value<'h>> {
        self.step.decode_stored(self.cx, bytes, self.value, || self.place(Some(key), stored_key))
    }

    pub fn decode_row(&self, stored_key: &[u8], row: &[u8]) -> Outcome<(Value<'h>, Value<'h>)> {
        let (key, value) = self.decode_key(row, stored_key)?;
        Ok((key, self.decode_value(value, key, stored_key)?))
    }

    /// The bytes that are stored for a row.
    pub fn row(&self, key: Value<'h>, value: Value<'h>) -> Outcome<Vec<u8>> {
        let mut row = Vec::new();
        row.sized(&self.step.encode(
            self.cx,
            Channel::Store,
            Vec::new(),
            Typed { value: key, ty: self.key },
        )?);
        self.step.encode(self.cx, Channel::Store, row, Typed { value, ty: self.value })
    }

    /// All rows, or those from the first key up to but without the second.
    pub fn rows(&self, range: Option<[Value<'h>; 2]>) -> Outcome<Vec<(Value<'h>, Value<'h>)>> {
        let (stored, range) = match range {
            None => (self.scan(None, None)?, None),
            Some([from, to]) => (
                self.scan(Some(&self.key_of(from)?), Some(&self.key_of(to)?))?,
                Some(self.order(from)?..self.order(to)?),
            ),
        };
        let mut rows = Vec::with_capacity(stored.len());
        for (stored_key, row) in stored {
            let (key, value) = self.decode_key(&row, &stored_key)?;
            let order = self.order(key)?;
            if range.as_ref().is_none_or(|range| range.contains(&order)) {
                rows.push((order, (key, self.decode_value(value, key, &stored_key)?)));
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

export!(typed table_put(key, value, table) then write_row);
fn table_put<'h>(
    cx: &'h Context,
    _: Type,
    key: Typed<'h>,
    value: Typed<'h>,
    table: Typed<'h>,
) -> Outcome<RowWrite> {
    prepare_write(cx, table, key.value, Some(value.value))
}

export!(typed table_remove(key, table) then write_row);
fn table_remove<'h>(cx: &'h Context, _: Type, key: Typed<'h>, table: Typed<'h>) -> Outcome<RowWrite> {
    prepare_write(cx, table, key.value, None)
}

fn prepare_write<'h>(
    cx: &'h Context,
    table: Typed<'h>,
    key: Value<'h>,
    value: Option<Value<'h>>,
) -> Outcome<RowWrite> {
    let (global, table) = (table_index(table.value), Table::new(cx, table)?);
    let is_indexed = table.step.server.indexes_of(global).next().is_some();
    Ok(RowWrite {
        table: global,
        row: value.map(|value| table.row(key, value)).transpose()?,
        stored_key: table.stored_key(key)?,
        order: if is_indexed { table.order(key)? } else { Vec::new() },
    })
}

/// Puts or removes a row, and changes the indexes of its table with it.
fn write_row(cx: &mut Context, write: RowWrite) -> Outcome<()> {
    let (step, space) = (Step::shared(cx), cx.program().global_name(write.table));
    let mut indexes = step.server.indexes_of(write.table).peekable();
    if indexes.peek().is_some() {
        let earlier = step.session.borrow_mut().get(space, &write.stored_key)?.map(|record| record.value);
        if earlier != write.row {
            indexes.try_for_each(|index| index.update(cx, &step, earlier.as_deref(), &write))?;
        }
    }
    let change = write.row.map_or(Change::Remove, |row| Change::Put(Record::lasting(row)));
    step.change(cx, space, write.stored_key, change).map(|()| cx.push(Value::UNIT))
}

export!(typed table_size(table));
fn table_size<'h>(cx: &'h Context, _: Type, table: Typed<'h>) -> Outcome<i64> {
    let table = Table::new(cx, table)?;
    Ok(table.step.session.borrow_mut().count(table.space)? as i64)
}

export!(typed table_to_list(table));
fn table_to_list<'h>(cx: &'h Context, _: Type, table: Typed<'h>) -> Outcome<Vec<(Value<'h>, Value<'h>)>> {
    Table::new(cx, table)?.rows(None)
}

export!(typed table_range(from, to, table));
fn table_range<'h>(
    cx: &'h Context,
    _: Type,
    from: Typed<'h>,
    to: Typed<'h>,
    table: Typed<'h>,
) -> Outcome<Vec<(Value<'h>, Value<'h>)>> {
    Table::new(cx, table)?.rows(Some([from.value, to.value]))
}
