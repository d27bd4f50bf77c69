//! Steps: the server's work between two changes of tier is a transaction, and some values may not leave it.
//!
//! The language undoes a failed step's writes to references that have left a step. A cell from an earlier step
//! can be reached only if it left that one, and a cell made by the failed step can no longer be reached at all,
//! so it is enough to undo the writes to cells older than the step.

use std::rc::Rc;

use rpcc_abi::Tier;
use rustc_hash::FxHashSet;

use super::{Machine, Stop, departure};
use crate::compare::Key;
use crate::value::{Reference, Table, Value};

/// How to undo the writes of the running step.
#[derive(Default)]
pub struct Journal {
    /// It is 0 while the server starts.
    step: u64,
    /// It changes with each step, savepoint and rollback. A cell is saved at its first write in each.
    epoch: u64,
    cells: Vec<(Rc<Reference>, Value)>,
    rows: Vec<(Rc<Table>, Key, Option<Value>)>,
}

/// How far the journal had got.
#[derive(Clone, Copy)]
pub struct Savepoint {
    step: u64,
    cells: usize,
    rows: usize,
}

impl Journal {
    pub fn is_starting(&self) -> bool {
        self.step == 0
    }

    pub fn new_cell(&self, home: Tier, content: Value) -> Value {
        let (made_in, saved_in) = (self.step, self.epoch.into());
        Value::Ref(Rc::new(Reference {
            home,
            content: content.into(),
            made_in,
            saved_in,
            stored: false.into(),
        }))
    }

    pub fn has_writes(&self) -> bool {
        !self.cells.is_empty() || !self.rows.is_empty()
    }

    /// Whether the running step has made the cell.
    pub fn has_made(&self, cell: &Reference) -> bool {
        cell.made_in == self.step
    }

    fn must_save(&self, cell: &Reference) -> bool {
        cell.home == Tier::Server
            && cell.made_in != self.step
            && cell.saved_in.replace(self.epoch) != self.epoch
    }

    pub fn write_cell(&mut self, cell: &Rc<Reference>, content: Value) {
        let earlier = cell.content.replace(content);
        if self.must_save(cell) {
            self.cells.push((Rc::clone(cell), earlier));
        }
    }

    /// The content, whose mutable arrays are about to change. They are the content itself, or its fields.
    pub fn edit_cell(&mut self, cell: &Rc<Reference>) -> Value {
        let content = cell.content.borrow().clone();
        let copy = |part: &Value| match part {
            Value::Mutable(items) => Value::mutable(items.borrow().clone()),
            _ => part.clone(),
        };
        if self.must_save(cell) {
            let of_fields = |head| Value::object(head, content.fields().iter().map(copy).collect());
            self.cells.push((Rc::clone(cell), content.head().map_or_else(|| copy(&content), of_fields)));
        }
        content
    }

    /// Puts a row, or with `None` removes it.
    pub fn write_row(&mut self, table: &Rc<Table>, key: Key, value: Option<Value>) {
        let (key, earlier) = replace_row(table, key, value);
        self.rows.push((Rc::clone(table), key, earlier));
    }

    pub fn commit(&mut self) {
        self.cells.clear();
        self.rows.clear();
        (self.step, self.epoch) = (self.step + 1, self.epoch + 1);
    }

    pub fn savepoint(&mut self) -> Savepoint {
        self.epoch += 1;
        Savepoint { step: self.step, cells: self.cells.len(), rows: self.rows.len() }
    }

    /// Undoes the writes since a savepoint, as far as they are the running step's.
    pub fn roll_back_to(&mut self, savepoint: Savepoint) {
        let (cells, rows) =
            if savepoint.step == self.step { (savepoint.cells, savepoint.rows) } else { (0, 0) };
        for (cell, earlier) in self.cells.drain(cells..).rev() {
            cell.content.replace(earlier);
        }
        for (table, key, earlier) in self.rows.drain(rows..).rev() {
            replace_row(&table, key, earlier);
        }
        self.epoch += 1;
    }

    /// Ends the step with none of its writes.
    pub fn roll_back(&mut self) {
        self.roll_back_to(Savepoint { step: self.step, cells: 0, rows: 0 });
        self.commit();
    }
}

/// Gives the row as it was. The key is replaced too, since equal keys can differ, as the two zeros do.
fn replace_row(table: &Table, key: Key, value: Option<Value>) -> (Key, Option<Value>) {
    let mut rows = table.borrow_mut();
    let earlier = rows.remove_entry(&key);
    if let Some(value) = value {
        rows.insert(key.clone(), value);
    }
    earlier.map_or((key, None), |(key, value)| (key, Some(value)))
}

impl Machine<'_> {
    /// Passes control and `message` to the other tier.
    pub(super) fn cross(&mut self, message: &mut [Value]) -> Result<(), Stop> {
        self.check_may_leave(message)?;
        if self.tier == Tier::Server && self.has_server_constructor {
            departure::seal_constructors(message);
        }
        self.journal.commit();
        self.tier = self.tier.other();
        Ok(())
    }

    pub(super) fn check_may_leave(&self, values: &[Value]) -> Result<(), Stop> {
        let may_be_confined = self.tier == Tier::Server && self.has_confined;
        if may_be_confined { departure::check(self.program, &self.options.unsealed, values) } else { Ok(()) }
    }

    /// Makes a fresh reference or table that of a `store` binding.
    pub(super) fn store(&mut self, value: Value) -> Value {
        if let Value::Ref(cell) = &value {
            cell.stored.set(true);
        }
        self.has_confined = true;
        value
    }
}

/// A `server` binding is the same for all clients, so nothing in it may change.
pub fn check_server_binding(value: &Value) -> Result<(), Stop> {
    check_frozen(value, |part| matches!(part, Value::Ref(_) | Value::Table(_)))
}

/// The same for a worker or an index's function, which may hold a table, since that is only the name of a store.
pub fn check_store_function(function: &Value) -> Result<(), Stop> {
    check_frozen(function, |part| matches!(part, Value::Ref(_)))
}

fn check_frozen(value: &Value, is_refused: fn(&Value) -> bool) -> Result<(), Stop> {
    let mut pending = vec![value];
    let mut seen = FxHashSet::default();
    while let Some(value) = pending.pop() {
        if is_refused(value) {
            return Err(Stop::Fail("a server binding may not hold a reference".to_owned()));
        }
        if seen.insert(value.address()) {
            pending.extend(value.fields());
        }
    }
    Ok(())
}
