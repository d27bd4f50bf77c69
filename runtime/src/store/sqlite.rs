//! The store `sqlite:PATH`, which several replicas on one machine may share.
//!
//! A step reads from a snapshot and holds no lock. To commit, it takes the write lock and checks that what
//! it read is unchanged, so only steps that really overlap conflict.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rpcc_server_options::Limits;
use rusqlite::{Connection, ErrorCode, OptionalExtension, params};
use sha2::{Digest, Sha256};

use super::{
    Change, Changes, FORMAT, Record, RowBudget, Rows, Space, Store, StoreError, StoreResult, Time,
    Transaction,
};
use crate::store::pool::{Lease, Pool};

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS rpcc_format (version INTEGER PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS rpcc_entries (
        space TEXT NOT NULL, key BLOB NOT NULL, value BLOB NOT NULL, expires INTEGER, PRIMARY KEY (space, key)
    ) WITHOUT ROWID;
    CREATE INDEX IF NOT EXISTS rpcc_expiry ON rpcc_entries (expires) WHERE expires IS NOT NULL;";
const GET: &str = "SELECT value, expires FROM rpcc_entries WHERE space = ? AND key = ?";
const SCAN: &str = "SELECT key, value FROM rpcc_entries WHERE space = ? AND key >= ? ORDER BY key";
const COUNT: &str = "SELECT count(*) FROM rpcc_entries WHERE space = ?";
const CREATE: &str = "INSERT INTO rpcc_entries VALUES (?, ?, ?, ?)";
const PUT: &str = "INSERT OR REPLACE INTO rpcc_entries VALUES (?, ?, ?, ?)";
const REMOVE: &str = "DELETE FROM rpcc_entries WHERE space = ? AND key = ?";
const SWEEP: &str = "
    DELETE FROM rpcc_entries WHERE (space, key) IN (SELECT space, key FROM rpcc_entries WHERE expires <= ? LIMIT 1000)";

/// The pages, of 4 KiB, from which the log is emptied even if writers must wait for that.
const LONG_LOG: i64 = 64 << 10;
/// How many commits pass between two looks at the length of the log.
const LOG_PERIOD: u64 = 16;

pub struct Sqlite {
    path: PathBuf,
    connections: Pool<Connection>,
    /// This process's writers queue here, since SQLite's own lock can only be polled.
    turn: Pool<()>,
    limits: Limits,
    commits: AtomicU64,
    long_log: i64,
    /// How many pages of the log to overlook, because a reader has kept them from being emptied.
    excused_log: AtomicI64,
}

/// What a transaction has relied on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Read {
    Get(Space, Vec<u8>),
    Scan(Space, Vec<u8>, Option<Vec<u8>>),
    Count(Space),
}

/// Stands for what a read found, which may be large.
type Finding = [u8; 32];

fn finding<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Finding {
    let add = |digest: Sha256, part: &[u8]| digest.chain_update(part.len().to_le_bytes()).chain_update(part);
    parts.into_iter().fold(Sha256::new(), add).finalize().into()
}

fn found_record(record: &Option<Record>) -> Finding {
    finding(record.as_ref().map(|record| &record.value[..]))
}

fn found_rows(rows: &Rows) -> Finding {
    finding(rows.iter().flat_map(|(key, value)| [&key[..], value]))
}

fn found_count(count: u64) -> Finding {
    finding([&count.to_le_bytes()[..]])
}

struct Snapshot<'s> {
    store: &'s Sqlite,
    connection: Lease<'s, Connection>,
    reads: BTreeMap<Read, Finding>,
    turn: Option<Lease<'s, ()>>,
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> StoreError {
        match error.sqlite_error_code() {
            Some(ErrorCode::ConstraintViolation) => StoreError::Conflict,
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => StoreError::Busy,
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => StoreError::Full(error.to_string()),
            _ => StoreError::Failed(error.to_string()),
        }
    }
}

impl Sqlite {
    pub fn open(path: &Path, limits: &Limits) -> StoreResult<Sqlite> {
        let connections = Pool::new(limits.max_store_connections);
        let store = Sqlite {
            path: path.to_owned(),
            connections,
            turn: Pool::new(1),
            limits: limits.clone(),
            commits: AtomicU64::new(0),
            long_log: LONG_LOG,
            excused_log: AtomicI64::new(0),
        };
        let started = Instant::now();
        // SQLite does not wait for the lock that a change of journal needs, and replicas may start together.
        loop {
            match store.prepare() {
                Err(StoreError::Busy) if started.elapsed() < limits.max_store_wait => {
                    std::thread::sleep(crate::library::random::jitter(Duration::from_millis(20)));
                }
                prepared => return prepared.map(|()| store),
            }
        }
    }

    fn prepare(&self) -> StoreResult<()> {
        let snapshot = self.connect()?;
        let connection = snapshot.connection();
        let is_new = !connection.table_exists(None, "rpcc_format")?;
        if !is_new {
            super::check_format(connection.query_one(
                "SELECT max(version) FROM rpcc_format",
                [],
                |row| row.get(0),
            )?)?;
        }
        connection.pragma_update(None, "journal_mode", "WAL")?;
        if is_new {
            let version = format!("INSERT OR IGNORE INTO rpcc_format VALUES ({FORMAT})");
            connection.execute_batch(&format!("BEGIN IMMEDIATE; {SCHEMA} {version}; COMMIT"))?;
        }
        Ok(())
    }

    fn connect(&self) -> StoreResult<Snapshot<'_>> {
        let mut lease = self.connections.lease(self.limits.max_store_wait).ok_or(StoreError::Busy)?;
        if lease.is_none() {
            let connection = Connection::open(&self.path)?;
            set_patience(&connection, self.limits.max_store_wait)?;
            connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")?;
            *lease = Some(connection);
        }
        Ok(Snapshot { store: self, connection: lease, reads: BTreeMap::new(), turn: None })
    }
}

fn set_patience(connection: &Connection, patience: Duration) -> rusqlite::Result<()> {
    connection.busy_timeout(patience.min(Duration::from_millis(i32::MAX as u64)))
}

impl Store for Sqlite {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        let mut snapshot = self.connect()?;
        if exclusive { snapshot.lock() } else { snapshot.run("BEGIN") }?;
        Ok(Box::new(snapshot))
    }

    fn is_saturated(&self) -> bool {
        self.connections.is_exhausted()
    }

    /// The last connection to close moves the log into the file, which can then be copied by itself.
    fn close(&self) {
        self.connections.take_idle();
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        // In batches, so that other writers get their turns.
        loop {
            let mut snapshot = self.connect()?;
            snapshot.lock()?;
            let removed = snapshot.connection().execute(SWEEP, [now.0 as i64])?;
            snapshot.run("COMMIT")?;
            if removed == 0 {
                return Ok(());
            }
        }
    }
}

impl Snapshot<'_> {
    fn connection(&self) -> &Connection {
        self.connection.as_ref().expect("a snapshot is made with a connection")
    }

    fn run(&self, statement: &str) -> StoreResult<()> {
        self.connection().prepare_cached(statement)?.execute([])?;
        Ok(())
    }

    fn lock(&mut self) -> StoreResult<()> {
        self.turn = Some(self.store.turn.lease(self.store.limits.max_store_wait).ok_or(StoreError::Busy)?);
        self.run("BEGIN IMMEDIATE")
    }

    fn read_one(&self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        let record = self.connection().prepare_cached(GET)?.query_row(params![space, key], |row| {
            Ok(Record {
                value: row.get(0)?,
                expires: row.get::<_, Option<i64>>(1)?.map(|at| Time(at as u64)),
            })
        });
        Ok(record.optional()?)
    }

    fn read_rows(&self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let mut statement = self.connection().prepare_cached(SCAN)?;
        let mut found = statement.query(params![space, from])?;
        let (mut rows, mut budget) = (Rows::new(), RowBudget::new(&self.store.limits));
        while let Some(row) = found.next()? {
            let key: Vec<u8> = row.get(0)?;
            if to.is_some_and(|to| key.as_slice() >= to) {
                break;
            }
            rows.push(budget.admit(key, row.get(1)?)?);
        }
        Ok(rows)
    }

    fn read_count(&self, space: Space) -> StoreResult<u64> {
        Ok(self.connection().prepare_cached(COUNT)?.query_row([space], |row| row.get::<_, i64>(0))? as u64)
    }

    /// SQLite starts its log afresh only at a moment when nobody reads from it, which never comes while
    /// steps overlap. So a writer that finds the log long keeps its turn until the present readers are done.
    fn shorten_log(&self) -> StoreResult<()> {
        let Sqlite { limits, long_log, excused_log, .. } = self.store;
        let connection = self.connection();
        let pages: i64 =
            connection.prepare_cached("PRAGMA wal_checkpoint(NOOP)")?.query_one([], |row| row.get(1))?;
        let excused = excused_log.fetch_min(2 * pages.max(0), Ordering::Relaxed);
        if pages < excused.max(*long_log) {
            return Ok(());
        }
        // A backup may read for hours. The writers in the queue must neither give up nor wait again soon.
        excused_log.store(2 * pages, Ordering::Relaxed);
        set_patience(connection, limits.max_store_wait / 2)?;
        let emptied = connection.query_one("PRAGMA wal_checkpoint(TRUNCATE)", [], |_| Ok(()));
        Ok(set_patience(connection, limits.max_store_wait).and(emptied)?)
    }

    fn repeat(&self, read: &Read) -> StoreResult<Finding> {
        Ok(match read {
            Read::Get(space, key) => found_record(&self.read_one(space, key)?),
            Read::Scan(space, from, to) => found_rows(&self.read_rows(space, from, to.as_deref())?),
            Read::Count(space) => found_count(self.read_count(space)?),
        })
    }
}

impl Transaction for Snapshot<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        let record = self.read_one(space, key)?;
        self.reads.insert(Read::Get(space, key.to_vec()), found_record(&record));
        Ok(record)
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let rows = self.read_rows(space, from, to)?;
        self.reads.insert(Read::Scan(space, from.to_vec(), to.map(<[u8]>::to_vec)), found_rows(&rows));
        Ok(rows)
    }

    fn count(&mut self, space: Space) -> StoreResult<u64> {
        let count = self.read_count(space)?;
        self.reads.insert(Read::Count(space), found_count(count));
        Ok(count)
    }

    fn remembered_reads(&self) -> usize {
        self.reads.len()
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        if changes.is_empty() {
            return Ok(());
        }
        if self.turn.is_none() {
            self.run("ROLLBACK")?;
            self.lock()?;
            for (read, found) in &self.reads {
                if self.repeat(read)? != *found {
                    return Err(StoreError::Conflict);
                }
            }
        }
        for ((space, key), change) in &changes {
            let write = |statement, record: &Record| {
                let expires = record.expires.map(|at| at.0 as i64);
                let row = params![space, key, record.value, expires];
                self.connection().prepare_cached(statement)?.execute(row)
            };
            match change {
                Change::Put(record) => write(PUT, record)?,
                Change::Create(record) => write(CREATE, record)?,
                Change::Remove => self.connection().prepare_cached(REMOVE)?.execute(params![space, key])?,
            };
        }
        self.run("COMMIT")?;
        if self.store.commits.fetch_add(1, Ordering::Relaxed).is_multiple_of(LOG_PERIOD) {
            // The changes are durable whatever becomes of this.
            _ = self.shorten_log();
        }
        Ok(())
    }
}

impl Drop for Snapshot<'_> {
    fn drop(&mut self) {
        if !self.connection().is_autocommit() && self.run("ROLLBACK").is_err() {
            *self.connection = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::store::tests::{limits, put, write};

    #[test]
    fn the_log_stays_short_while_readers_overlap() {
        let folder = tempfile::tempdir().unwrap();
        let store = Sqlite::open(&folder.path().join("store"), &limits(&["--max-store-wait", "2m"]));
        let store = Sqlite { long_log: 256, ..store.unwrap() };
        let reader = || {
            let mut transaction = store.begin(false).unwrap();
            transaction.get("log", b"other").unwrap();
            transaction
        };
        let is_done = AtomicBool::new(false);
        let longest = std::thread::scope(|scope| {
            scope.spawn(|| {
                let mut _held = reader();
                while !is_done.load(Ordering::Relaxed) {
                    std::thread::sleep(Duration::from_millis(2));
                    _held = reader();
                }
            });
            let lengths = (0..250).map(|round| {
                write(&store, "log", b"", put(&[round; 32 << 10])).ok()?;
                Some(folder.path().join("store-wal").metadata().ok()?.len())
            });
            let lengths: Option<Vec<u64>> = lengths.collect();
            is_done.store(true, Ordering::Relaxed);
            lengths.unwrap().into_iter().max()
        });
        assert!(longest < Some(4 << 20), "{longest:?}");
    }
}
