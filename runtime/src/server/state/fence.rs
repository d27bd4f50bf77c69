//! Keeps a running server away from each store that another build has changed, or is changing.
//!
//! The server remembers the version of the schema at which it last read the catalog, and each transaction
//! requires that version. When the version moves, the step runs again and reads the catalog anew.

use std::sync::{Arc, Mutex};

use rpcc_abi::schema::Fit;

use super::catalog::{Catalog, Declared};
use crate::store::pool::lock;
use crate::store::{
    Batch, Changes, Fenced, KeyRange, Record, Rows, Scan, SchemaVersion, Space, StoreError, StoreResult,
    TYPES, Transaction,
};

pub struct Fence {
    stores: Vec<Declared>,
    latest: Mutex<Option<Arc<Comparison>>>,
}

struct Comparison {
    version: SchemaVersion,
    closed: Vec<Closed>,
}

/// A space that may not be written.
struct Closed {
    space: Space,
    is_readable: bool,
    error: StoreError,
}

struct FencedTransaction<'s> {
    inner: Box<dyn Transaction + 's>,
    fence: &'s Fence,
    comparison: Arc<Comparison>,
}

impl Fence {
    pub fn new(stores: Vec<Declared>) -> Fence {
        Fence { stores, latest: Mutex::default() }
    }

    pub fn guard<'s>(
        &'s self,
        mut inner: Box<dyn Transaction + 's>,
    ) -> StoreResult<Box<dyn Transaction + 's>> {
        let latest = lock(&self.latest).clone();
        let comparison = latest.map_or_else(|| self.compare(&mut *inner), Ok)?;
        inner.require_schema(comparison.version);
        Ok(Box::new(FencedTransaction { inner, fence: self, comparison }))
    }

    /// Fails if any store was fenced at the last comparison.
    pub fn check_all(&self) -> StoreResult<()> {
        let first = lock(&self.latest).as_ref().and_then(|latest| Some(latest.closed.first()?.error.clone()));
        first.map_or(Ok(()), Err)
    }

    fn compare(&self, transaction: &mut dyn Transaction) -> StoreResult<Arc<Comparison>> {
        let (version, catalog) = (transaction.schema_version()?, Catalog::read(transaction)?);
        let mut closed = Vec::new();
        for store in &self.stores {
            let is_retyped = catalog.fit(store).is_some_and(|fit| fit < Fit::Renamed);
            let stale = store.indexes.iter().filter(|index| is_retyped || !catalog.has(index));
            let reason = if is_retyped {
                Fenced::Type
            } else if stale.clone().next().is_some() || catalog.other_indexes(store).next().is_some() {
                Fenced::Indexes
            } else if catalog
                .progress
                .as_ref()
                .is_some_and(|progress| progress.fenced.contains_key(store.name))
            {
                Fenced::Migration
            } else {
                continue;
            };
            let close = |space, is_readable| Closed {
                space,
                is_readable,
                error: StoreError::Fenced(store.name, reason),
            };
            closed.push(close(store.name, !is_retyped));
            closed.extend(stale.map(|index| close(index.space, false)));
        }
        Ok(lock(&self.latest).insert(Arc::new(Comparison { version, closed })).clone())
    }

    fn notice<T>(&self, result: StoreResult<T>) -> StoreResult<T> {
        if matches!(result, Err(StoreError::SchemaChanged)) {
            *lock(&self.latest) = None;
        }
        result
    }
}

impl FencedTransaction<'_> {
    fn check(&mut self, space: Space) -> StoreResult<()> {
        self.check_access(space, false)
    }

    fn check_access(&mut self, space: Space, writes: bool) -> StoreResult<()> {
        let forbids = |closed: &&Closed| closed.space == space && (writes || !closed.is_readable);
        let Some(closed) = self.comparison.closed.iter().find(forbids) else { return Ok(()) };
        // The fence may have been lifted, which any read would show.
        self.fence.notice(self.inner.get(TYPES, space.as_bytes()))?;
        Err(closed.error.clone())
    }
}

impl Transaction for FencedTransaction<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        self.check(space)?;
        self.fence.notice(self.inner.get(space, key))
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        self.check(space)?;
        self.fence.notice(self.inner.scan(space, from, to))
    }

    fn batch(&mut self, scan: &Scan) -> StoreResult<Batch> {
        self.check(scan.space)?;
        self.fence.notice(self.inner.batch(scan))
    }

    fn count_range(&mut self, space: Space, range: &KeyRange) -> StoreResult<u64> {
        self.check(space)?;
        self.fence.notice(self.inner.count_range(space, range))
    }

    fn schema_version(&mut self) -> StoreResult<SchemaVersion> {
        self.fence.notice(self.inner.schema_version())
    }

    fn require_schema(&mut self, version: SchemaVersion) {
        self.inner.require_schema(version);
    }

    fn only_reads(&mut self) {
        self.inner.only_reads();
    }

    fn replace_space(&mut self, space: Space, with: Option<Space>) -> StoreResult<()> {
        self.check_access(space, true)?;
        self.fence.notice(self.inner.replace_space(space, with))
    }

    fn remembered_reads(&self) -> usize {
        self.inner.remembered_reads()
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        changes.keys().try_for_each(|(space, _)| self.check_access(space, true))?;
        self.fence.notice(self.inner.commit(changes))
    }
}
