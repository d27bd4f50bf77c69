//! What an index keeps in the store, and how that changes with a row.
//!
//! An index has an **entry** for each key of each row, which leads to the row's stored key. A counted index also has
//! a **tally** for each key: the number of its entries, and the key itself.

use std::collections::BTreeMap;

use rpcc_abi::descriptor::IndexKind;

use crate::codec::{Channel, Reader, Writer};
use crate::machine::{Context, Value};
use crate::server::Server;
use crate::server::step::Step;
use crate::server::step::cells::table_index;
use crate::server::step::keys::{LONGEST_KEY, shortened, sortable};
use crate::server::step::tables::Table;
use crate::store::{Change, Place, Record, Space, StoreError};
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::show::show;
use crate::value::types::{Kind, Type, Typed};

/// What the keys of entries and of tallies start with.
pub const ENTRIES: &[u8] = &[0];
pub const TALLIES: &[u8] = &[1];

pub struct Index {
    /// Its place among the global bindings.
    pub global: usize,
    pub name: &'static str,
    pub space: Space,
    /// The place of its table among the global bindings.
    pub table: usize,
    /// It changes with the table's name, the kind, the function or a type.
    pub identity: u64,
    pub kind: IndexKind,
    /// The types of its own keys, and of its table's keys and values.
    types: [Type; 3],
}

/// A put or a removal, as bytes, which stay in place while the functions of indexes run.
pub struct RowWrite {
    pub table: usize,
    pub stored_key: Vec<u8>,
    /// The sortable bytes of the key, if the table has an index.
    pub order: Vec<u8>,
    pub row: Option<Vec<u8>>,
}

/// The distinct keys that an index's function gives a row: the sortable bytes of each, and its ordinary encoding.
pub type Keys = BTreeMap<Vec<u8>, Vec<u8>>;

impl Server {
    /// Computes the definitions of the indexes, which needs no store. A failure comes with the index's name.
    pub fn start_indexes(&'static self) -> Result<(), (&'static str, Failure)> {
        let start = |(global, identity)| {
            let name = self.program.global_name(global);
            self.run_alone(|cx, step| {
                step.start_binding(cx, global)?;
                Index::new(cx, global, identity)
            })
            .map_err(|failure| (name, failure))
        };
        let globals = 0..self.program.descriptor.globals.len();
        let indexes = globals.filter_map(|global| Some((global, self.program.index_identity(global)?)));
        _ = self.indexes.set(indexes.map(start).collect::<Result<_, _>>()?);
        Ok(())
    }

    pub fn indexes(&self) -> &[Index] {
        self.indexes.get().map_or(&[], Vec::as_slice)
    }

    /// The index that a global binding is, if it is one.
    pub fn index(&self, global: usize) -> Option<&Index> {
        self.indexes().iter().find(|index| index.global == global)
    }

    pub fn indexes_of(&self, table: usize) -> impl Iterator<Item = &Index> {
        self.indexes().iter().filter(move |index| index.table == table)
    }
}

pub fn space_of(index: &str) -> Space {
    crate::store::space(&format!("#index:{index}"))
}

/// The stored key and value for `content` at this order. If the key is shortened, the value starts with the order.
fn stored(order: &[u8], content: &[u8]) -> (Vec<u8>, Record) {
    let mut value = Vec::new();
    if order.len() > LONGEST_KEY {
        value.sized(order);
    }
    value.extend(content);
    (shortened(order.to_vec()), Record::lasting(value))
}

impl Index {
    fn new(cx: &Context, global: usize, identity: u64) -> Outcome<Index> {
        let (program, definition) = (cx.program(), cx.server_binding(global));
        let Kind::Data(data) = cx.kind(program.closed_type(&program.descriptor.globals[global].binding.ty))
        else {
            unreachable!("an index has a data type")
        };
        let kind =
            IndexKind::of_tag(definition.tag()).ok_or_else(|| Failure::new("it is not a new index"))?;
        let name = program.global_name(global);
        let types = [0, 1, 2].map(|at| data.arguments().nth(at).expect("an index has three types"));
        let (space, table) = (space_of(name), table_index(definition.slot(0)));
        Ok(Index { global, name, space, table, identity, kind, types })
    }

    pub fn rows<'h>(&self, cx: &'h Context) -> Outcome<Table<'h>> {
        Table::at(cx, cx.program().global_name(self.table), self.types[1], self.types[2])
    }

    pub fn damaged(&self) -> Failure {
        StoreError::Damaged(Place::Reference(self.name)).into()
    }

    /// The order and the content of what [`stored`] has made.
    pub fn open<'e>(&self, key: &'e [u8], value: &'e [u8]) -> Outcome<(&'e [u8], &'e [u8])> {
        let mut reader = Reader(value);
        let order = if key.len() > LONGEST_KEY { reader.sized().map_err(|_| self.damaged())? } else { key };
        Ok((order, reader.0))
    }

    /// The number and the encoded key in the content of a tally.
    pub fn open_tally<'e>(&self, content: &'e [u8]) -> Outcome<(u64, &'e [u8])> {
        let mut reader = Reader(content);
        Ok((reader.number().map_err(|_| self.damaged())?, reader.0))
    }

    pub fn decode_key<'h>(&self, cx: &'h Context, step: &Step, encoded: &[u8]) -> Outcome<Value<'h>> {
        step.decode_stored(cx, encoded, self.types[0], || Place::Reference(self.name))
    }

    /// Runs the index's function on a stored row.
    pub fn keys(&self, cx: &mut Context, step: &Step, stored_key: &[u8], row: &[u8]) -> Outcome<Keys> {
        if cx.collection_is_due() {
            cx.collect_for(0)?;
        }
        let (key, value) = self.rows(cx)?.decode_row(stored_key, row)?;
        [value, key, cx.server_binding(self.global).slot(1)].into_iter().for_each(|operand| cx.push(operand));
        // If the first call fails, the value is still on the operands.
        cx.apply_nested(true).inspect_err(|_| _ = cx.pop())?;
        cx.apply_nested(true)?;
        let keys = cx.pop().items().map(|value| Typed { value, ty: self.types[0] });
        keys.map(|key| Ok((sortable(cx, key)?, step.encode(cx, Channel::Store, Vec::new(), key)?))).collect()
    }

    /// An entry of a unique index leaves the row's key out, so two rows with one key meet at one entry.
    fn entry(&self, key: &[u8], row_order: &[u8], stored_key: &[u8]) -> (Vec<u8>, Record) {
        let row_order = if self.kind == IndexKind::Unique { &[] } else { row_order };
        stored(&[ENTRIES, key, row_order].concat(), stored_key)
    }

    fn tally(
        &self,
        cx: &Context,
        step: &Step,
        space: Space,
        (key, encoded): (&[u8], &[u8]),
        by: i64,
    ) -> Outcome<()> {
        if self.kind != IndexKind::Counted {
            return Ok(());
        }
        let order = [TALLIES, key].concat();
        let stored_key = shortened(order.clone());
        let earlier = step.session.borrow_mut().get(space, &stored_key)?;
        let (count, encoded) = match &earlier {
            Some(earlier) => self.open_tally(self.open(&stored_key, &earlier.value)?.1)?,
            None => (0, encoded),
        };
        let change = match count.saturating_add_signed(by) {
            0 => Change::Remove,
            count => {
                let mut content = Vec::new();
                content.number(count);
                content.extend(encoded);
                Change::Put(stored(&order, &content).1)
            }
        };
        step.change(cx, space, stored_key, change)
    }

    /// Changes the entries of a row, which was `earlier` before this write.
    pub fn update(
        &self,
        cx: &mut Context,
        step: &Step,
        earlier: Option<&[u8]>,
        write: &RowWrite,
    ) -> Outcome<()> {
        let mut keys = |row: Option<&[u8]>| {
            row.map_or(Ok(Keys::new()), |row| self.keys(cx, step, &write.stored_key, row))
        };
        let new = keys(write.row.as_deref())?;
        let old = keys(earlier).or_else(|failure| match failure.cause() {
            Cause::Store(StoreError::Damaged(_)) => self.search_keys(step, write),
            _ => Err(failure),
        })?;
        for (key, encoded) in old.iter().filter(|(key, _)| !new.contains_key(*key)) {
            step.change(cx, self.space, self.entry(key, &write.order, &write.stored_key).0, Change::Remove)?;
            self.tally(cx, step, self.space, (key, encoded), -1)?;
        }
        for (key, encoded) in new.iter().filter(|(key, _)| !old.contains_key(*key)) {
            let (entry, record) = self.entry(key, &write.order, &write.stored_key);
            if self.kind == IndexKind::Unique && step.session.borrow_mut().get(self.space, &entry)?.is_some()
            {
                // The key may be a secret of the other row's, so a client is not shown it.
                return Err(Failure::new(format!(
                    "another row has this key in the unique index `{}`",
                    self.name
                )));
            }
            step.change(cx, self.space, entry, Change::Put(record))?;
            self.tally(cx, step, self.space, (key, encoded), 1)?;
        }
        Ok(())
    }

    /// The keys of a row that is damaged, and must still be removable. It takes a search of the whole index.
    fn search_keys(&self, step: &Step, write: &RowWrite) -> Outcome<Keys> {
        let suffix = if self.kind == IndexKind::Unique { 0 } else { write.order.len() };
        let mut keys = Keys::new();
        for (key, value) in step.session.borrow_mut().scan(self.space, ENTRIES, Some(TALLIES))? {
            let (order, row) = self.open(&key, &value)?;
            if row == write.stored_key {
                let key = order.get(ENTRIES.len()..order.len().saturating_sub(suffix));
                keys.insert(key.ok_or_else(|| self.damaged())?.to_vec(), Vec::new());
            }
        }
        Ok(keys)
    }

    /// Adds a row to an index that is being built in `space`. A unique key that an earlier transaction has added
    /// is a conflict at the commit, unless `looks_first`, which takes a read for each key and names the duplicate.
    pub fn add_row(
        &self,
        cx: &mut Context,
        step: &Step,
        space: Space,
        (stored_key, row): (&[u8], &[u8]),
        looks_first: bool,
    ) -> Outcome<()> {
        let keys = self.keys(cx, step, stored_key, row)?;
        let rows = self.rows(cx)?;
        let row_key = rows.decode_key(row, stored_key)?.0;
        let row_order = rows.order(row_key)?;
        for (key, encoded) in &keys {
            let (entry, record) = self.entry(key, &row_order, stored_key);
            let is_taken = self.kind == IndexKind::Unique && {
                let mut session = step.session.borrow_mut();
                session.has_changed(space, &entry) || (looks_first && session.get(space, &entry)?.is_some())
            };
            if is_taken {
                let key = Typed { value: self.decode_key(cx, step, encoded)?, ty: self.types[0] };
                return Err(Failure::new(format!(
                    "two rows have the key {} in the unique index `{}`, of which one is the row {}",
                    show(cx, key)?,
                    self.name,
                    rows.show_key(row_key),
                )));
            }
            step.change(cx, space, entry, Change::Create(record))?;
            self.tally(cx, step, space, (key, encoded), 1)?;
        }
        Ok(())
    }
}
