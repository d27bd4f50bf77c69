//! Keeps a running server away from each store whose type has changed since it started.
//!
//! The server remembers the version of the schema at which it last compared the types, and each transaction
//! requires that version. When the version moves, the step runs again and compares them anew.

use std::sync::{Arc, Mutex};

use crate::store::pool::lock;
use crate::store::{
    Batch, Changes, KeyRange, Record, Rows, Scan, SchemaVersion, Space, StoreError, StoreResult, TYPES,
    Transaction,
};

pub struct Fence {
    /// The program's stores, with the text of their types.
    types: Vec<(Space, String)>,
    latest: Mutex<Option<Arc<Comparison>>>,
}

struct Comparison {
    version: SchemaVersion,
    changed: Vec<Space>,
}

struct FencedTransaction<'s> {
    inner: Box<dyn Transaction + 's>,
    fence: &'s Fence,
    comparison: Arc<Comparison>,
}

impl Fence {
    pub fn new(types: Vec<(Space, String)>) -> Fence {
        Fence { types, latest: Mutex::default() }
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
        let first = lock(&self.latest).as_ref().and_then(|latest| latest.changed.first().copied());
        first.map_or(Ok(()), |store| Err(StoreError::Fenced(store)))
    }

    fn compare(&self, transaction: &mut dyn Transaction) -> StoreResult<Arc<Comparison>> {
        let mut comparison = Comparison { version: transaction.schema_version()?, changed: Vec::new() };
        for (store, wanted) in &self.types {
            if transaction
                .get(TYPES, store.as_bytes())?
                .is_some_and(|stored| stored.value != wanted.as_bytes())
            {
                comparison.changed.push(store);
            }
        }
        Ok(lock(&self.latest).insert(Arc::new(comparison)).clone())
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
        if !self.comparison.changed.contains(&space) {
            return Ok(());
        }
        // The type may have been changed back, which any read would show.
        self.fence.notice(self.inner.get(TYPES, space.as_bytes()))?;
        Err(StoreError::Fenced(space))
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

    fn remembered_reads(&self) -> usize {
        self.inner.remembered_reads()
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        changes.keys().try_for_each(|(space, _)| self.check(space))?;
        self.fence.notice(self.inner.commit(changes))
    }
}
