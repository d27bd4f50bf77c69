//! The store `memory:`.
//!
//! Transactions are optimistic, in the manner of Dice, Shalev and Shavit's TL2: everything bears the
//! number of the commit that last changed it, and to meet a number from after one's own start is a conflict.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::sync::Mutex;

use rpcc_server_options::Limits;

use super::changes::is_watchable;
use super::{
    Batch, Change, Changed, Changes, Direction, KeyRange, LONGEST_IN_BATCH, Record, RowBudget, Rows, Scan,
    SchemaVersion, Space, Store, StoreError, StoreResult, Time, Transaction,
};
use crate::store::pool::{Lease, Pool, lock};

pub struct Memory {
    state: Mutex<State>,
    turn: Pool<()>,
    limits: Limits,
}

#[derive(Default)]
struct State {
    commits: u64,
    bytes: usize,
    tables: BTreeMap<Space, Table>,
    /// The keys that have changed since `Store::changes` was last called, if it ever was, and they are not too many.
    log: Option<Vec<(String, Vec<u8>)>>,
}

const LONGEST_LOG: usize = 1 << 16;

#[derive(Default)]
struct Table {
    entries: BTreeMap<Vec<u8>, (Record, u64)>,
    changed: u64,
    /// The last commit that removed a key, which leaves no entry to bear its number.
    removed: u64,
    has_expiring: bool,
}

/// What a transaction has relied on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Read {
    Present(Space, Vec<u8>),
    Absent(Space, Vec<u8>),
    Whole(Space),
    /// With the number of its entries.
    Range(Space, KeyRange, usize),
}

struct Optimistic<'s> {
    store: &'s Memory,
    start: u64,
    reads: BTreeSet<Read>,
    turn: Option<Lease<'s, ()>>,
    replaced: Vec<(Space, Option<Space>)>,
}

fn size(key: &[u8], record: &Record) -> usize {
    key.len() + record.value.len() + 2 * size_of::<(Vec<u8>, Record)>()
}

impl Memory {
    pub fn new(limits: &Limits) -> Memory {
        Memory { state: Mutex::default(), turn: Pool::new(1), limits: limits.clone() }
    }

    fn take_turn(&self) -> StoreResult<Lease<'_, ()>> {
        self.turn.lease(self.limits.max_store_wait).ok_or(StoreError::Busy)
    }
}

impl State {
    fn table(&mut self, space: Space) -> &mut Table {
        self.tables.entry(space).or_default()
    }

    fn replace(&mut self, space: Space, with: Option<Space>) {
        let emptied = || Table { changed: self.commits, removed: self.commits, ..Table::default() };
        let moved = with.and_then(|with| self.tables.insert(with, emptied())).unwrap_or_default();
        let entries = moved.entries.into_iter().map(|(key, (record, _))| (key, (record, self.commits)));
        let table = Table { entries: entries.collect(), has_expiring: moved.has_expiring, ..emptied() };
        let dropped = self.tables.insert(space, table).unwrap_or_default();
        self.bytes -= dropped.entries.iter().map(|(key, (record, _))| size(key, record)).sum::<usize>();
    }

    fn still_holds(&mut self, read: &Read, start: u64) -> bool {
        match read {
            Read::Present(space, key) => {
                self.table(space).entries.get(key).is_some_and(|entry| entry.1 <= start)
            }
            Read::Absent(space, key) => !self.table(space).entries.contains_key(key),
            Read::Whole(space) => self.table(space).changed <= start,
            Read::Range(space, range, count) => {
                let table = self.table(space);
                table.changed <= start || table.count_unchanged(range, start) == Some(*count)
            }
        }
    }
}

impl Table {
    /// `None` if an entry in the range is later than `start`.
    fn count_unchanged(&self, range: &KeyRange, start: u64) -> Option<usize> {
        let mut entries = self.entries.range::<[u8], _>(range.bounds());
        entries.try_fold(0, |count, (_, (_, commit))| (*commit <= start).then_some(count + 1))
    }
}

impl Store for Memory {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        let turn = exclusive.then(|| self.take_turn()).transpose()?;
        Ok(Box::new(Optimistic {
            store: self,
            start: lock(&self.state).commits,
            reads: BTreeSet::new(),
            turn,
            replaced: Vec::new(),
        }))
    }

    fn changes(&self, most: usize) -> StoreResult<Changed> {
        Ok(lock(&self.state)
            .log
            .replace(Vec::new())
            .map_or(Changed::Anything, |keys| Changed::at_most(most, keys)))
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        let _turn = self.take_turn()?;
        let State { commits, bytes, tables, .. } = &mut *lock(&self.state);
        *commits += 1;
        for table in tables.values_mut().filter(|table| table.has_expiring) {
            let expired =
                table.entries.extract_if(.., |_, (record, _)| record.expires.is_some_and(|at| at <= now));
            for (key, (record, _)) in expired {
                *bytes -= size(&key, &record);
                (table.changed, table.removed) = (*commits, *commits);
            }
        }
        Ok(())
    }
}

impl Optimistic<'_> {
    fn read_whole<T>(&mut self, space: Space, read: impl FnOnce(&Table) -> T) -> StoreResult<T> {
        let mut state = lock(&self.store.state);
        self.reads.insert(Read::Whole(space));
        let table = state.table(space);
        if table.changed <= self.start { Ok(read(table)) } else { Err(StoreError::Conflict) }
    }

    /// Relies on the range from here on, and gives the number of its entries.
    fn read_range(&mut self, table: &Table, space: Space, range: KeyRange) -> StoreResult<u64> {
        let count = table.count_unchanged(&range, self.start).filter(|_| table.removed <= self.start);
        let count = count.ok_or(StoreError::Conflict)?;
        self.reads.insert(Read::Range(space, range, count));
        Ok(count as u64)
    }
}

impl Transaction for Optimistic<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        let mut state = lock(&self.store.state);
        let table = state.table(space);
        let entry = table.entries.get(key);
        if entry.map_or(table.removed, |entry| entry.1) > self.start {
            return Err(StoreError::Conflict);
        }
        self.reads.insert(if entry.is_some() { Read::Present } else { Read::Absent }(space, key.to_vec()));
        Ok(entry.map(|entry| entry.0.clone()))
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let bounds = (Bound::Included(from), to.map_or(Bound::Unbounded, Bound::Excluded));
        let mut budget = RowBudget::new(&self.store.limits);
        self.read_whole(space, |table| {
            let rows = table.entries.range::<[u8], _>(bounds);
            rows.map(|(key, (record, _))| budget.admit(key.clone(), record.value.clone())).collect()
        })?
    }

    fn batch(&mut self, scan: &Scan) -> StoreResult<Batch> {
        let mut state = lock(&self.store.state);
        let table = state.table(scan.space);
        let entries = table.entries.range::<[u8], _>(scan.range.bounds());
        let copy = |(key, (Record { value, .. }, _)): (&Vec<u8>, &(Record, u64))| {
            (key.clone(), (value.len() <= LONGEST_IN_BATCH).then(|| value.clone()))
        };
        let batch: Batch = match scan.direction {
            Direction::Rising => entries.take(scan.limit).map(copy).collect(),
            Direction::Falling => entries.rev().take(scan.limit).map(copy).collect(),
        };
        self.read_range(table, scan.space, scan.covered(&batch)).map(|_| batch)
    }

    fn count_range(&mut self, space: Space, range: &KeyRange) -> StoreResult<u64> {
        if range.is_all() {
            return self.read_whole(space, |table| table.entries.len() as u64);
        }
        let mut state = lock(&self.store.state);
        self.read_range(state.table(space), space, range.clone())
    }

    /// No other process can change the types of this store.
    fn schema_version(&mut self) -> StoreResult<SchemaVersion> {
        Ok(SchemaVersion(0))
    }

    fn require_schema(&mut self, _: SchemaVersion) {}

    fn replace_space(&mut self, space: Space, with: Option<Space>) -> StoreResult<()> {
        self.replaced.push((space, with));
        Ok(())
    }

    fn remembered_reads(&self) -> usize {
        self.reads.len()
    }

    fn commit(self: Box<Self>, changes: Changes) -> StoreResult<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let _turn = self.turn.map_or_else(|| self.store.take_turn(), Ok)?;
        let mut state = lock(&self.store.state);
        if !self.reads.iter().all(|read| state.still_holds(read, self.start)) {
            return Err(StoreError::Conflict);
        }
        let mut bytes = state.bytes;
        for ((space, key), change) in &changes {
            let old = state.table(space).entries.get(key);
            if old.is_some() && matches!(change, Change::Create(_)) {
                return Err(StoreError::Conflict);
            }
            bytes += change.record().map_or(0, |record| size(key, record));
            bytes -= old.map_or(0, |entry| size(key, &entry.0));
        }
        if bytes > self.store.limits.max_store_memory {
            return Err(StoreError::MemoryFull);
        }
        let commit = state.commits + 1;
        (state.commits, state.bytes) = (commit, bytes);
        state.log.take_if(|log| log.len() + changes.len() > LONGEST_LOG);
        if let Some(log) = &mut state.log {
            let keys = changes.keys().filter(|(space, _)| is_watchable(space));
            log.extend(keys.map(|&(space, ref key)| (space.to_owned(), key.clone())));
        }
        self.replaced.into_iter().for_each(|(space, with)| state.replace(space, with));
        for ((space, key), change) in changes {
            let table = state.table(space);
            table.changed = commit;
            match change {
                Change::Put(record) | Change::Create(record) => {
                    table.has_expiring |= record.expires.is_some();
                    table.entries.insert(key, (record, commit));
                }
                Change::Remove => {
                    table.entries.remove(&key);
                    table.removed = commit;
                }
            }
        }
        Ok(())
    }
}
