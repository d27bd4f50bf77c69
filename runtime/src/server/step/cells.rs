//! The references whose content is in the store: `store` references, and those that have left a step.
//!
//! Within a step each is one ordinary cell, however often it arrives. Compiled code reports its first read,
//! which fetches the content, and its first write, which marks it to be saved when the step ends.

use std::sync::atomic::Ordering;

use rpcc_abi::object::reference::{IDENTITY, VALUE, WATCH_READS, WATCH_WRITES};
use rustc_hash::FxHashMap;

use crate::codec::{Channel, Identity, Reader, Refusal};
use crate::library::random;
use crate::machine::{Context, Root, Value};
use crate::server::sealing::boundary::{read_type, write_type};
use crate::server::step::Step;
use crate::store::{Change, Place, REFERENCES, Record, StoreError, Time};
use crate::value::failure::{Limit, Outcome};
use crate::value::types::{Kind, Type, Typed};

const EXPIRED: Refusal = Refusal::Expired("reference is unknown or", "--max-handle-age");
const HANDLES: Limit =
    Limit { problem: "too many references have left the server", setting: "--max-handles" };

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Home {
    Cell(Identity),
    /// An index into the global bindings.
    Store(usize),
}

#[derive(Clone, Copy)]
struct Cell {
    home: Home,
    root: Root,
    ty: Type,
    /// Whether it is known to be in the store, or to be on its way there.
    is_live: bool,
    /// Whether it is to be saved when the step ends.
    is_dirty: bool,
}

#[derive(Default)]
pub struct Cells {
    /// A reference's `IDENTITY` field is one more than its index here.
    all: Vec<Cell>,
    by_home: FxHashMap<Home, usize>,
    unsaved: Vec<usize>,
    /// The records of the cells that were read and are due for a new expiry.
    ageing: FxHashMap<Identity, Vec<u8>>,
    made: usize,
}

impl Cells {
    fn add<'h>(
        &mut self,
        cx: &'h Context,
        home: Home,
        Typed { value, ty }: Typed<'h>,
        is_live: bool,
    ) -> usize {
        self.by_home.insert(home, self.all.len());
        self.all.push(Cell { home, root: cx.keep(value), ty, is_live, is_dirty: false });
        cx.set_identity(value, self.all.len() as u64);
        self.all.len() - 1
    }

    pub fn set_dirty(&mut self, index: usize, is_dirty: bool) {
        let was_dirty = std::mem::replace(&mut self.all[index].is_dirty, is_dirty);
        self.unsaved.extend((is_dirty && !was_dirty).then_some(index));
    }
}

fn index_of(reference: Value<'_>) -> Option<usize> {
    (reference.slot(IDENTITY).word() as usize).checked_sub(1)
}

fn content_type(cx: &Context, reference: Type) -> Type {
    let Kind::Ref { content, .. } = cx.kind(reference) else { unreachable!("a cell is a reference") };
    content
}

/// The global binding that a table stands for.
pub fn table_index(table: Value<'_>) -> usize {
    table.element(0).word() as usize
}

impl Step {
    /// The reference or the table that a `store` binding keeps its data in.
    pub fn store_binding<'h>(&self, cx: &'h Context, index: usize) -> Outcome<Value<'h>> {
        let ty = cx.program().store_type(index);
        match cx.kind(ty) {
            // Two words, so that tables compare by identity as handles do.
            Kind::Table { .. } => cx.array(ty, &[Value::scalar(index as u64), Value::UNIT]),
            _ => self.reference_at(cx, Home::Store(index), ty),
        }
    }

    /// The step's cell for a reference that is already in the store.
    pub fn reference_at<'h>(&self, cx: &'h Context, home: Home, ty: Type) -> Outcome<Value<'h>> {
        let mut cells = self.cells.borrow_mut();
        if let Some(&index) = cells.by_home.get(&home) {
            let cell = cells.all[index];
            return if cell.ty == ty {
                Ok(cx.kept(cell.root))
            } else {
                Err(Refusal::IllTyped("a handle").into())
            };
        }
        let nothing =
            if cx.program().is_boxed(content_type(cx, ty)) { Value::immediate(0) } else { Value::UNIT };
        let value = cx.reference(WATCH_READS | WATCH_WRITES, 0, nothing)?;
        cells.add(cx, home, Typed { value, ty }, matches!(home, Home::Store(_)));
        Ok(value)
    }

    /// Where a reference or table that is leaving the step will live.
    pub fn home_of<'h>(&self, cx: &'h Context, reference: Typed<'h>) -> Home {
        if reference.value.is_raw() {
            return Home::Store(table_index(reference.value));
        }
        let mut cells = self.cells.borrow_mut();
        let index = index_of(reference.value).unwrap_or_else(|| {
            let index = cells.add(cx, Home::Cell(random::bytes()), reference, true);
            cells.set_dirty(index, true);
            cells.made += 1;
            index
        });
        cells.all[index].home
    }

    fn cell(&self, reference: Value<'_>) -> (usize, Cell) {
        let index = index_of(reference).expect("a watched reference has a cell");
        (index, self.cells.borrow().all[index])
    }

    fn fetch(&self, index: usize, identity: Identity) -> Outcome<Vec<u8>> {
        let now = Time::now();
        let record = self.session.borrow_mut().get(REFERENCES, &identity)?;
        let record = record.filter(|record| record.expires > Some(now)).ok_or(EXPIRED)?;
        let mut cells = self.cells.borrow_mut();
        cells.all[index].is_live = true;
        if self.may_renew && record.expires < Some(now.after(self.server.options.limits.max_handle_age)) {
            cells.ageing.insert(identity, record.value.clone());
        }
        Ok(record.value)
    }

    pub fn load_cell<'h>(&self, cx: &'h Context, reference: Value<'h>) -> Outcome<()> {
        let (index, Cell { home, ty, .. }) = self.cell(reference);
        let content = match home {
            Home::Cell(identity) => {
                let record = self.fetch(index, identity)?;
                let mut reader = Reader(&record);
                if read_type(&mut reader, cx)? != ty {
                    return Err(Refusal::StaleSeal.into());
                }
                self.decode_stored(cx, reader.0, content_type(cx, ty), || Place::Handle)?
            }
            Home::Store(index) => {
                let name = cx.program().global_name(index);
                let record = self.session.borrow_mut().get(name, &[])?;
                let record = record.ok_or(StoreError::Damaged(Place::Reference(name)))?;
                self.decode_stored(cx, &record.value, content_type(cx, ty), || Place::Reference(name))?
            }
        };
        cx.assign(reference, content, WATCH_WRITES);
        Ok(())
    }

    pub fn mark_written<'h>(&self, cx: &'h Context, reference: Value<'h>, in_place: bool) -> Outcome<()> {
        let (index, cell) = self.cell(reference);
        // A write must not bring an expired reference back.
        if let Cell { home: Home::Cell(identity), is_live: false, .. } = cell {
            self.fetch(index, identity)?;
        }
        let content = Typed { value: reference.slot(VALUE), ty: content_type(cx, cell.ty) };
        self.note_write(cx, (index, cell.root), content, in_place, cell.is_dirty)?;
        self.cells.borrow_mut().set_dirty(index, true);
        Ok(())
    }

    /// It is a little more than a full age away, so that most reads need not write a new one.
    fn cell_expiry(&self) -> Option<Time> {
        let age = self.server.options.limits.max_handle_age;
        Some(Time::now().after(age + age / 16))
    }

    /// Writes the cells that are new or changed, and any that leave inside them.
    pub fn save_cells(&self, cx: &Context) -> Outcome<()> {
        while let Some(Cell { home, root, ty, .. }) = self.next_unsaved() {
            let content = Typed { value: cx.kept(root).slot(VALUE), ty: content_type(cx, ty) };
            let mut header = Vec::new();
            let (space, key, expires) = match home {
                Home::Cell(identity) => {
                    self.cells.borrow_mut().ageing.remove(&identity);
                    write_type(&mut header, cx.program(), ty);
                    (REFERENCES, identity.to_vec(), self.cell_expiry())
                }
                Home::Store(index) => (cx.program().global_name(index), Vec::new(), None),
            };
            let value = self.encode(cx, Channel::Store, header, content)?;
            self.change(cx, space, key, Change::Put(Record { value, expires }))?;
        }
        let (made, live) = (self.cells.borrow().made, self.server.state.handles.load(Ordering::Relaxed));
        if made > 0 && live + made > self.server.options.limits.max_handles {
            Err(HANDLES.into())
        } else {
            Ok(())
        }
    }

    fn next_unsaved(&self) -> Option<Cell> {
        let Cells { all, unsaved, .. } = &mut *self.cells.borrow_mut();
        let index =
            std::iter::from_fn(|| unsaved.pop()).find(|&index| std::mem::take(&mut all[index].is_dirty))?;
        Some(all[index])
    }

    /// Commits the step, and with it a new expiry for the cells that it only read.
    pub fn commit(&self) -> Outcome<()> {
        let (mut cells, mut session) = (self.cells.borrow_mut(), self.session.borrow_mut());
        for (identity, value) in cells.ageing.drain() {
            session.change(
                REFERENCES,
                identity.to_vec(),
                Change::Put(Record { value, expires: self.cell_expiry() }),
            );
        }
        session.commit()?;
        if self.adds_jobs.get() {
            self.server.jobs.runner().inspect(|runner| runner.wake());
        }
        if cells.made > 0 {
            self.server.state.handles.fetch_add(cells.made, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Forgets all that the step has written.
    pub fn undo(&self) {
        self.cells.take();
        self.session.borrow_mut().discard_changes();
    }
}
