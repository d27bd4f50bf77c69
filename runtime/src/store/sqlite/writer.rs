//! What the holder of the turn does: commits, settles a commit that is in doubt, and keeps the log short.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};

use rpcc_server_options::Limits;

use super::connection::Connection;
use super::entries::{self, ReadSet};
use super::{change_log, schema};
use crate::store::pool::lock;
use crate::store::{Changes, SchemaVersion, Space, StoreError, StoreResult, moves_a_fence, new_format};

/// The pages, of 4 KiB, from which the log is emptied even if writers must wait for that.
const LONG_LOG: i64 = 64 << 10;
/// How many commits pass between two looks at the length of the log.
const LOG_PERIOD: u64 = 16;

/// A transaction that is ready to be written.
pub struct Commit {
    pub schema: Option<SchemaVersion>,
    pub reads: ReadSet,
    pub changes: Changes,
}

pub struct Writer {
    limits: Limits,
    doubt: Mutex<Option<Doubt>>,
    commits: AtomicU64,
    pub long_log: i64,
    /// How many pages of the log to overlook, because a reader has kept them from being emptied.
    excused_log: AtomicI64,
}

/// A failed commit that may still be in the log, where a recovery would find it.
struct Doubt {
    cause: String,
    /// The keys that it creates, which are tokens. Nobody may conclude from their absence that it failed.
    created: Vec<(Space, Vec<u8>)>,
}

impl Writer {
    pub fn new(limits: &Limits) -> Writer {
        let (doubt, commits, excused_log) = Default::default();
        Writer { limits: limits.clone(), doubt, commits, long_log: LONG_LOG, excused_log }
    }

    /// Whether a commit that is in doubt creates this key.
    pub fn is_in_doubt(&self, space: Space, key: &[u8]) -> bool {
        lock(&self.doubt)
            .iter()
            .flat_map(|doubt| &doubt.created)
            .any(|created| (created.0, &*created.1) == (space, key))
    }

    /// The next commit takes the place of a failed one in the log. Once that is synced, the failed one is gone.
    pub fn settle(&self, connection: &Connection) -> StoreResult<()> {
        let Some(cause) = lock(&self.doubt).as_ref().map(|doubt| doubt.cause.clone()) else { return Ok(()) };
        let overwrite = || {
            connection.rollback()?;
            connection.run("BEGIN IMMEDIATE")?;
            schema::add_to_version(connection, 0)?;
            connection.commit()
        };
        overwrite().map_err(|_| {
            _ = connection.rollback();
            StoreError::InDoubt(cause)
        })?;
        *lock(&self.doubt) = None;
        Ok(())
    }

    /// Takes SQLite's write lock, for which other processes compete too.
    pub fn begin(&self, connection: &Connection) -> StoreResult<()> {
        self.settle(connection)?;
        connection.run("BEGIN IMMEDIATE")
    }

    /// Commits what has been written for `group`.
    pub fn finish(&self, connection: &Connection, group: &[Commit]) -> StoreResult<()> {
        match connection.commit() {
            Err(StoreError::InDoubt(cause)) => {
                let created = group.iter().flat_map(|commit| entries::created(&commit.changes));
                *lock(&self.doubt) =
                    Some(Doubt { cause: cause.clone(), created: created.cloned().collect() });
                return self.settle(connection).and(Err(StoreError::Full(cause)));
            }
            committed => committed?,
        }
        if self.commits.fetch_add(1, Ordering::Relaxed).is_multiple_of(LOG_PERIOD) {
            // The changes are durable whatever becomes of this.
            _ = self.shorten_log(connection);
        }
        Ok(())
    }

    /// Writes the group as one transaction of SQLite's, which `connection` may have begun.
    pub fn write(&self, connection: &Connection, group: &[Commit]) -> Vec<StoreResult<()>> {
        self.write_together(connection, group).unwrap_or_else(|error| {
            // One that is too large for the disk must not fail the others.
            if connection.rollback().is_ok() && group.len() > 1 && !error.is_temporary() {
                group.chunks(1).flat_map(|alone| self.write(connection, alone)).collect()
            } else {
                vec![Err(error); group.len()]
            }
        })
    }

    fn write_together(&self, connection: &Connection, group: &[Commit]) -> StoreResult<Vec<StoreResult<()>>> {
        if connection.is_autocommit() {
            self.begin(connection)?;
        }
        let mut results = Vec::with_capacity(group.len());
        for Commit { schema, reads, changes } in group {
            results.push(if schema.is_some() && *schema != Some(schema::version(connection)?) {
                Err(StoreError::SchemaChanged)
            } else if entries::may_apply(connection, reads, changes, &self.limits)? {
                entries::apply(connection, changes)?;
                change_log::append(connection, changes)?;
                new_format(changes).map_or(Ok(()), |format| schema::set_format(connection, format))?;
                if moves_a_fence(changes) {
                    schema::create_fence_triggers(connection)?;
                    schema::add_to_version(connection, 1)?;
                }
                Ok(())
            } else {
                Err(StoreError::Conflict)
            });
        }
        self.finish(connection, group).map(|()| results)
    }

    /// SQLite starts its log afresh only at a moment when nobody reads from it, which never comes while
    /// steps overlap. So a writer that finds the log long keeps its turn until the present readers are done.
    fn shorten_log(&self, connection: &Connection) -> StoreResult<()> {
        let pages: i64 =
            connection.prepare_cached("PRAGMA wal_checkpoint(NOOP)")?.query_one([], |row| row.get(1))?;
        let excused = self.excused_log.fetch_min(2 * pages.max(0), Ordering::Relaxed);
        if pages < excused.max(self.long_log) {
            return Ok(());
        }
        // A backup may read for hours. The writers in the queue must neither give up nor wait again soon.
        self.excused_log.store(2 * pages, Ordering::Relaxed);
        self.empty_log(connection)
    }

    pub fn empty_log(&self, connection: &Connection) -> StoreResult<()> {
        connection.set_patience(self.limits.max_store_wait / 2)?;
        let emptied = connection.query_one("PRAGMA wal_checkpoint(TRUNCATE)", [], |_| Ok(()));
        connection.set_patience(self.limits.max_store_wait)?;
        Ok(emptied?)
    }
}
