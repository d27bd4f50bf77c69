//! A step's view of the store. It begins a transaction at the first read, and keeps writes to itself
//! until the commit, so a step that touches no state costs the store nothing.

use std::collections::BTreeMap;
use std::ops::Bound;

use super::{
    Change, Changes, KeyRange, ReadRecorder, Record, Rows, Scan, Space, Store, StoreResult, Transaction,
};
use rustc_hash::FxHashMap;

use super::read_ahead::ReadAhead;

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
    read_ahead: ReadAhead,
    /// Keys of which it has removed all, so that a loop that takes the first row does not pass them each time.
    emptied: Option<(Space, KeyRange)>,
    /// Whether the store has these keys, which it has changed and then counted.
    is_stored: FxHashMap<(Space, Vec<u8>), bool>,
    edits: BTreeMap<Space, u64>,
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
            read_ahead: ReadAhead::default(),
            emptied: None,
            is_stored: FxHashMap::default(),
            edits: BTreeMap::new(),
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
        *self.edits.entry(space).or_default() += 1;
        self.emptied.take_if(|(emptied, range)| is_present && *emptied == space && range.contains(&key));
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

    /// Whether it has put or removed this key. The store is not asked.
    pub fn has_changed(&self, space: Space, key: &[u8]) -> bool {
        self.changes.contains_key(&(space, key.to_vec()))
    }

    /// A number that changes whenever the session's view of the space does.
    pub fn edits(&self, space: Space) -> u64 {
        self.edits.get(space).copied().unwrap_or(0)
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
            *self.edits.entry(key.0).or_default() += 1;
            self.emptied = None;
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

    fn changes_within(
        &self,
        space: Space,
        range: &KeyRange,
    ) -> impl DoubleEndedIterator<Item = (&Vec<u8>, &Change)> + use<'_> {
        let (from, to) = (range.from.clone(), range.end().max(&range.from).to_vec());
        self.changes.range((space, from)..(space, to)).map(|((_, key), change)| (key, change))
    }

    /// The first entry of the scan. Its limit says how many entries to fetch at first, for the calls that follow.
    pub fn next(&mut self, scan: &Scan) -> StoreResult<Option<(Vec<u8>, Vec<u8>)>> {
        let next = self.find_next(scan)?;
        if let Some(reads) = &mut self.reads {
            let through = |(key, _): &(Vec<u8>, _)| scan.range.through(key, scan.direction);
            let KeyRange { from, to } = next.as_ref().map_or_else(|| scan.range.clone(), through);
            reads.add_range(scan.space, &from, to.as_deref());
        }
        Ok(next)
    }

    fn find_next(&mut self, scan: &Scan) -> StoreResult<Option<(Vec<u8>, Vec<u8>)>> {
        let (space, direction) = (scan.space, scan.direction);
        let mut left = scan.clone();
        if let Some((_, emptied)) = self.emptied.as_ref().filter(|(emptied, _)| *emptied == space)
            && emptied.has_start_of(&scan.range, direction)
        {
            left.range = scan.range.beyond(emptied, direction);
        }
        while !left.range.is_empty() {
            self.transaction()?;
            let transaction = self.transaction.as_deref_mut().expect("it has just been begun");
            let stored = self.read_ahead.next(transaction, &left)?;
            let own = direction.first(self.changes_within(space, &left.range)).filter(|(own, _)| {
                stored.as_ref().is_none_or(|(stored, _)| !direction.comes_before(stored, own))
            });
            let (key, value) = match (own, stored) {
                (Some((key, change)), _) => (key.clone(), change.record().map(|record| record.value.clone())),
                (None, Some((key, Some(value)))) => (key, Some(value)),
                (None, Some((key, None))) => {
                    let record = self.get(space, &key)?;
                    (key, record.map(|record| record.value))
                }
                (None, None) => break,
            };
            if let Some(value) = value {
                return Ok(Some((key, value)));
            }
            self.emptied = Some((space, scan.range.through(&key, direction)));
            left.range = left.range.after(&key, direction);
        }
        Ok(None)
    }

    pub fn count_range(&mut self, space: Space, range: &KeyRange) -> StoreResult<u64> {
        if range.is_empty() {
            return Ok(0);
        }
        if range.is_all() {
            return self.count(space);
        }
        self.reads.iter_mut().for_each(|reads| reads.add_range(space, &range.from, range.to.as_deref()));
        let mut total = self.transaction()?.count_range(space, range)?;
        let changed = self.changes_within(space, range);
        let changed: Vec<_> =
            changed.map(|(key, change)| ((space, key.clone()), change.record().is_some())).collect();
        for (key, is_present) in changed {
            let is_stored = match self.is_stored.get(&key) {
                Some(&is_stored) => is_stored,
                None => self.transaction()?.get(space, &key.1)?.is_some(),
            };
            self.is_stored.insert(key, is_stored);
            total = total + u64::from(is_present) - u64::from(is_stored);
        }
        Ok(total)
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
        self.edits.values_mut().for_each(|edits| *edits += 1);
        self.emptied = None;
    }

    pub fn commit(&mut self) -> StoreResult<()> {
        if self.has_changes() {
            self.transaction()?;
        }
        let changes = std::mem::take(&mut self.changes);
        (self.read_ahead, self.emptied, self.is_stored) = Default::default();
        let has_changes = !changes.is_empty();
        self.transaction.take().map_or(Ok(()), |transaction| transaction.commit(changes))?;
        if has_changes {
            self.store.committed();
        }
        Ok(())
    }
}
