//! A step's view of the store. It begins a transaction at the first read, and keeps writes to itself
//! until the commit, so a step that touches no state costs the store nothing.

use std::collections::BTreeMap;
use std::ops::Bound;

use super::{Change, Changes, ReadRecorder, Record, Rows, Space, Store, StoreResult, Transaction};

pub struct Session<'s> {
    store: &'s dyn Store,
    exclusive: bool,
    transaction: Option<Box<dyn Transaction + 's>>,
    changes: Changes,
    changed_bytes: usize,
    counts: BTreeMap<Space, Count>,
    /// While there is a savepoint, what each change has replaced. Those still count among the changed bytes.
    replaced: Option<Vec<Replaced>>,
    /// Only the run of a watch has one.
    pub reads: Option<ReadRecorder>,
}

type Replaced = ((Space, Vec<u8>), Option<Change>);

fn size(key: &[u8], change: &Change) -> usize {
    key.len() + 2 * size_of::<Replaced>() + change.record().map_or(0, |record| record.value.len())
}

/// The size of a space, kept up to date once it has been asked for, so that to ask again is cheap.
struct Count {
    /// As if none of the `unsettled` keys had been there before it was changed.
    total: u64,
    unsettled: Vec<Vec<u8>>,
}

/// About what a transaction needs to remember one read.
const READ_BYTES: usize = 160;

impl<'s> Session<'s> {
    pub fn new(store: &'s dyn Store, exclusive: bool) -> Session<'s> {
        Session {
            store,
            exclusive,
            transaction: None,
            changes: Changes::new(),
            changed_bytes: 0,
            counts: BTreeMap::new(),
            replaced: None,
            reads: None,
        }
    }

    fn transaction(&mut self) -> StoreResult<&mut (dyn Transaction + 's)> {
        Ok(match &mut self.transaction {
            Some(transaction) => &mut **transaction,
            empty => {
                let transaction = empty.insert(self.store.begin(self.exclusive)?);
                self.reads.iter().for_each(|_| transaction.only_reads());
                &mut **transaction
            }
        })
    }

    pub fn is_untouched(&self) -> bool {
        self.transaction.is_none() && self.changes.is_empty()
    }

    pub fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }

    /// About how much memory it takes.
    pub fn footprint(&self) -> usize {
        self.changed_bytes + READ_BYTES * self.transaction.as_ref().map_or(0, |open| open.remembered_reads())
    }

    pub fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        match self.changes.get(&(space, key.to_vec())) {
            Some(change) => Ok(change.record().cloned()),
            None => {
                self.reads.iter_mut().for_each(|reads| reads.add_key(space, key));
                let record = self.transaction()?.get(space, key)?;
                if let (Some(reads), Some(Record { expires: Some(at), .. })) = (&mut self.reads, &record) {
                    reads.expires = Some(reads.expires.map_or(*at, |earlier| earlier.min(*at)));
                }
                Ok(record)
            }
        }
    }

    pub fn change(&mut self, space: Space, key: Vec<u8>, change: Change) {
        self.changed_bytes += size(&key, &change);
        let (is_present, key_bytes) = (change.record().is_some(), key.len());
        let count = self.counts.get_mut(space).map(|count| (count, key.clone()));
        let log = self.replaced.as_mut().map(|log| (log, key.clone()));
        let earlier = self.changes.insert((space, key), change);
        if let Some((count, key)) = count {
            count.total += u64::from(is_present);
            match &earlier {
                Some(earlier) => count.total -= u64::from(earlier.record().is_some()),
                None => count.unsettled.push(key),
            }
        }
        match log {
            Some((log, key)) => log.push(((space, key), earlier)),
            None => self.changed_bytes -= earlier.map_or(0, |earlier| key_bytes + size(&[], &earlier)),
        }
    }

    /// Gives what to pass to `roll_back`.
    pub fn savepoint(&mut self) -> usize {
        self.replaced.get_or_insert_default().len()
    }

    /// Undoes the changes since a savepoint. The reads stay in the transaction, since the step may act on them.
    pub fn roll_back(&mut self, savepoint: usize) {
        for (key, earlier) in self.replaced.iter_mut().flat_map(|log| log.drain(savepoint..).rev()) {
            self.changed_bytes -= self.changes.remove(&key).map_or(0, |undone| size(&key.1, &undone));
            self.counts.remove(key.0);
            self.changes.extend(earlier.map(|earlier| (key, earlier)));
        }
    }

    pub fn forget_savepoints(&mut self) {
        for ((_, key), earlier) in self.replaced.take().into_iter().flatten() {
            self.changed_bytes -= earlier.map_or(0, |earlier| size(&key, &earlier));
        }
    }

    fn changes_in(&self, space: Space, from: &[u8]) -> impl Iterator<Item = (&Vec<u8>, &Change)> + use<'_> {
        let changes = self.changes.range((Bound::Included((space, from.to_vec())), Bound::Unbounded));
        changes.take_while(move |((other, _), _)| *other == space).map(|((_, key), change)| (key, change))
    }

    pub fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        if to.is_some_and(|to| to <= from) {
            return Ok(Rows::new());
        }
        self.reads.iter_mut().for_each(|reads| reads.add_range(space, from, to));
        let rows = self.transaction()?.scan(space, from, to)?;
        let mut changes = self
            .changes_in(space, from)
            .take_while(|(key, _)| to.is_none_or(|to| key.as_slice() < to))
            .peekable();
        if changes.peek().is_none() {
            return Ok(rows);
        }
        let mut rows = BTreeMap::from_iter(rows);
        for (key, change) in changes {
            match change.record() {
                Some(record) => rows.insert(key.clone(), record.value.clone()),
                None => rows.remove(key),
            };
        }
        Ok(rows.into_iter().collect())
    }

    pub fn count(&mut self, space: Space) -> StoreResult<u64> {
        self.reads.iter_mut().for_each(|reads| reads.add_range(space, &[], None));
        let mut count = match self.counts.remove(space) {
            Some(count) => count,
            None => {
                let added =
                    self.changes_in(space, &[]).filter(|(_, change)| change.record().is_some()).count();
                let unsettled = self.changes_in(space, &[]).map(|(key, _)| key.clone()).collect();
                Count { total: self.transaction()?.count(space)? + added as u64, unsettled }
            }
        };
        for key in count.unsettled.drain(..) {
            count.total -= u64::from(self.transaction()?.get(space, &key)?.is_some());
        }
        Ok(self.counts.entry(space).or_insert(count).total)
    }

    pub fn discard_changes(&mut self) {
        (self.changes, self.changed_bytes, self.replaced) = (Changes::new(), 0, None);
        self.counts.clear();
    }

    pub fn commit(&mut self) -> StoreResult<()> {
        if self.has_changes() {
            self.transaction()?;
        }
        let changes = std::mem::take(&mut self.changes);
        let has_changes = !changes.is_empty();
        self.transaction.take().map_or(Ok(()), |transaction| transaction.commit(changes))?;
        if has_changes {
            self.store.committed();
        }
        Ok(())
    }
}
