//! Rows in bulk, for migrations, imports and exports: how they are read, and where they are written meanwhile.
//!
//! A reference is a row without a key. `arguments` are the types of [`Declared::arguments`].

use super::switch::replace_progress;
use crate::codec::Channel;
use crate::machine::{Context, Value};
use crate::server::state::catalog::{Catalog, Declared, DeclaredIndex, Progress, to_json};
use crate::server::step::Step;
use crate::server::step::tables::Table;
use crate::store::{
    Change, Direction, KeyRange, MIGRATION, Place, Record, Rows, Scan, Space, StoreResult, Transaction, space,
};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Type, Typed};

/// The size of the next batch, which follows the size of the rows.
pub struct Pace {
    limit: usize,
}

impl Default for Pace {
    fn default() -> Pace {
        Pace { limit: 16 }
    }
}

impl Pace {
    /// A batch ends with this many rows, or with the row that takes it past this many bytes.
    pub const ROWS: usize = 8192;
    pub const BYTES: usize = 1 << 20;

    /// Some rows from a key on. There are none only at the end of the space.
    pub fn read(&self, transaction: &mut dyn Transaction, space: Space, from: &[u8]) -> StoreResult<Rows> {
        let range = KeyRange { from: from.to_vec(), to: None };
        let scan = Scan { space, range, direction: Direction::Rising, limit: self.limit, points_into: None };
        let (mut rows, mut bytes) = (Rows::new(), 0);
        for (key, value) in transaction.batch(&scan)? {
            let value = match value {
                Some(value) => value,
                None => transaction.get(space, &key)?.map(|record| record.value).unwrap_or_default(),
            };
            bytes += key.len() + value.len();
            rows.push((key, value));
            if bytes >= Pace::BYTES {
                break;
            }
        }
        Ok(rows)
    }

    /// Takes note of how many rows of the last batch were used.
    pub fn adapt(&mut self, used: usize) {
        self.limit = (2 * used).next_power_of_two().min(Pace::ROWS);
    }
}

/// The spaces that take a store's rows and the entries of its indexes, until the switch.
pub struct Destination<'p> {
    pub store: &'p Declared,
    /// Absent if the rows stay as they are.
    pub rows: Option<Space>,
    pub indexes: Vec<(&'p DeclaredIndex, Space)>,
}

fn beside(name: Space) -> Space {
    space(&format!("#next/{name}"))
}

impl<'p> Destination<'p> {
    pub fn for_all(store: &'p Declared) -> Destination<'p> {
        let indexes = store.indexes.iter().map(|index| (index, beside(index.space))).collect();
        Destination { store, rows: Some(beside(store.name)), indexes }
    }

    /// For the indexes that the database lacks. Nobody reads one that it has in no form, so that is built in place.
    pub fn for_indexes(store: &'p Declared, catalog: &Catalog) -> Destination<'p> {
        let lacking = store.indexes.iter().filter(|index| !catalog.has(index));
        let placed = |index: &'p DeclaredIndex| {
            (index, if catalog.indexes.contains_key(index.name) { beside(index.space) } else { index.space })
        };
        Destination { store, rows: None, indexes: lacking.map(placed).collect() }
    }

    pub fn spaces(&self) -> impl Iterator<Item = Space> {
        self.rows.into_iter().chain(self.indexes.iter().map(|&(_, space)| space))
    }

    /// Returns the row as it is stored. `repeated` is the failure for a key that another row has, given its text.
    pub fn add_row<'h>(
        &self,
        cx: &'h Context,
        step: &Step,
        key: Option<Value<'h>>,
        value: Value<'h>,
        repeated: impl FnOnce(String) -> Failure,
    ) -> Outcome<(Vec<u8>, Vec<u8>)> {
        let (space, arguments) = (self.rows.expect("its rows are replaced"), &self.store.arguments);
        let (stored_key, row) = match key {
            None => {
                (Vec::new(), step.encode(cx, Channel::Store, Vec::new(), Typed { value, ty: arguments[0] })?)
            }
            Some(key) => {
                let table = Table::at(cx, space, arguments[0], arguments[1])?;
                let (stored_key, mut session) = (table.stored_key(key)?, step.session.borrow_mut());
                if session.has_changed(space, &stored_key)
                    || looks_first(step) && session.get(space, &stored_key)?.is_some()
                {
                    return Err(repeated(table.show_key(key)));
                }
                (stored_key, table.row(key, value)?)
            }
        };
        step.change(cx, space, stored_key.clone(), Change::Create(Record::lasting(row.clone())))?;
        Ok((stored_key, row))
    }

    pub fn add_entries(&self, cx: &mut Context, step: &Step, stored_key: &[u8], row: &[u8]) -> Outcome<()> {
        self.indexes.iter().try_for_each(|&(index, space)| {
            let index = step.server.index(index.global).expect("a declared index has been started");
            index.add_row(cx, step, space, (stored_key, row), looks_first(step))
        })
    }
}

/// A key that an earlier batch has written is a conflict at the commit, which saves a read for each row. Only a batch
/// that conflicts again and again looks for such a key.
fn looks_first(step: &Step) -> bool {
    step.attempt >= 2
}

/// Frees what earlier rows have left in the heap.
pub fn make_room(cx: &mut Context) -> Outcome<()> {
    if cx.collection_is_due() { cx.collect_for(0).map(drop) } else { Ok(()) }
}

pub fn decode<'h>(
    cx: &'h Context,
    name: Space,
    arguments: &[Type],
    (stored_key, row): (&[u8], &[u8]),
) -> Outcome<(Option<Value<'h>>, Value<'h>)> {
    match *arguments {
        [key, value] => Table::at(cx, name, key, value)?
            .decode_row(stored_key, row)
            .map(|(key, value)| (Some(key), value)),
        _ => Ok((None, Step::of(cx)?.decode_stored(cx, row, arguments[0], || Place::Reference(name))?)),
    }
}

/// ` at the key K`, or nothing for a reference.
pub fn show_place(
    cx: &mut Context,
    name: Space,
    arguments: &[Type],
    (stored_key, row): (&[u8], &[u8]),
) -> String {
    let [key, value] = *arguments else { return String::new() };
    // The failure may have been for want of memory.
    _ = cx.collect_for(0);
    let shown = Table::at(cx, name, key, value)
        .and_then(|table| Ok(table.show_key(table.decode_key(row, stored_key)?.0)));
    shown.map(|key| format!(" at the key {key}")).unwrap_or_default()
}

pub fn counted(rows: u64) -> String {
    format!("{rows} row{}", if rows == 1 { "" } else { "s" })
}

impl Step {
    pub fn has_progress(&self, progress: &Progress) -> Outcome<bool> {
        Ok(self
            .session
            .borrow_mut()
            .get(MIGRATION, &[])?
            .is_some_and(|found| found.value == to_json(progress)))
    }

    pub fn set_progress(&self, progress: &Progress) {
        for ((space, key), change) in replace_progress(Some(progress)) {
            self.session.borrow_mut().change(space, key, change);
        }
    }
}
