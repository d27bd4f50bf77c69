//! The store `sqlite:PATH`, which several replicas on one machine may share.
//!
//! A step reads from a snapshot and holds no lock. To commit, it takes the write lock and checks that what
//! it read is unchanged, so only steps that really overlap conflict.

mod change_log;
mod connection;
mod entries;
mod queue;
mod schema;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rpcc_server_options::Limits;

use self::connection::{Connection, retry_while_busy};
use self::entries::{Read, ReadSet};
use self::queue::{Turn, WriteQueue};
use self::writer::{Commit, Writer};
use super::pool::{Lease, Pool, lock};
use super::{
    Batch, Changed, Changes, KeyRange, Record, Rows, Scan, SchemaVersion, Space, Store, StoreError,
    StoreResult, Time, Transaction,
};

pub struct Sqlite {
    path: PathBuf,
    connections: Pool<Connection>,
    queue: WriteQueue<Commit>,
    writer: Writer,
    cursor: Mutex<Option<change_log::Cursor>>,
    limits: Limits,
}

struct Snapshot<'s> {
    store: &'s Sqlite,
    connection: Lease<'s, Connection>,
    schema: Option<SchemaVersion>,
    reads: ReadSet,
    turn: Option<Turn<'s, Commit>>,
}

impl Sqlite {
    pub fn open(path: &Path, limits: &Limits) -> StoreResult<Sqlite> {
        let store = Sqlite {
            path: path.to_owned(),
            connections: Pool::new(limits.max_store_connections),
            queue: WriteQueue::new(),
            writer: Writer::new(limits),
            cursor: Mutex::default(),
            limits: limits.clone(),
        };
        // SQLite does not wait for the lock that a change of journal needs, and replicas may start together.
        retry_while_busy(limits.max_store_wait, || schema::prepare(store.connect()?.connection()))?;
        Ok(store)
    }

    fn connect(&self) -> StoreResult<Snapshot<'_>> {
        let mut lease = self.connections.lease(self.limits.max_store_wait).ok_or(StoreError::Busy)?;
        if lease.is_none() {
            *lease = Some(Connection::open(&self.path, self.limits.max_store_wait)?);
        }
        Ok(Snapshot { store: self, connection: lease, schema: None, reads: ReadSet::new(), turn: None })
    }

    fn lock(&self) -> StoreResult<Snapshot<'_>> {
        let mut snapshot = self.connect()?;
        snapshot.turn = Some(self.queue.turn(self.limits.max_store_wait)?);
        self.writer.begin(snapshot.connection())?;
        Ok(snapshot)
    }
}

impl Store for Sqlite {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        Ok(Box::new(if exclusive { self.lock() } else { self.connect() }?))
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        // In batches, so that other writers get their turns.
        loop {
            let snapshot = self.lock()?;
            if entries::sweep(snapshot.connection(), now)? == 0 {
                return Ok(());
            }
            self.writer.finish(snapshot.connection(), &[])?;
        }
    }

    fn changes(&self, most: usize) -> StoreResult<Changed> {
        let kept = &mut *lock(&self.cursor);
        // The cursor is gone after an error, so the log is looked over before it is read again.
        let mut cursor = kept.take();
        if cursor.is_none() {
            let snapshot = self.lock()?;
            change_log::create(snapshot.connection())?;
            self.writer.finish(snapshot.connection(), &[])?;
        }
        let changed = change_log::read(self.connect()?.reader()?, &mut cursor, most)?;
        *kept = cursor;
        Ok(changed)
    }

    fn is_saturated(&self) -> bool {
        self.connections.is_exhausted()
    }

    fn upgrade(&self) -> StoreResult<()> {
        if !schema::needs_rebuild(self.connect()?.connection())? {
            return Ok(());
        }
        let mut snapshot = self.lock()?;
        // To close the connection deletes its temporary file.
        let connection = &snapshot.connection.take().expect("a snapshot is made with a connection");
        // Another replica may have done it meanwhile.
        if !schema::needs_rebuild(connection)? {
            return Ok(());
        }
        let rebuilt = schema::rebuild(connection).and_then(|()| self.writer.finish(connection, &[]));
        // The log has grown to the size of the data, or until the disk was full.
        let emptied = connection.rollback().and_then(|()| self.writer.empty_log(connection));
        rebuilt.and(emptied)
    }

    /// The last connection to close moves the log into the file, which can then be copied by itself.
    fn close(&self) {
        let is_fenced = self.connect().and_then(|snapshot| schema::has_fences(snapshot.connection()));
        drop(self.connections.take_idle());
        // A server keeps the file open. So if nobody else has it open, nobody is left to be fenced.
        if is_fenced == Ok(true) {
            _ = Connection::open_at_once(&self.path, true).and_then(|alone| schema::remove_fences(&alone));
        }
    }
}

impl Snapshot<'_> {
    fn connection(&self) -> &Connection {
        self.connection.as_ref().expect("a snapshot is made with a connection")
    }

    /// The connection, with its snapshot taken.
    fn reader(&self) -> StoreResult<&Connection> {
        let connection = self.connection();
        if connection.is_autocommit() {
            connection.run("BEGIN")?;
        }
        if self.reads.is_empty() && self.schema.is_some() && self.schema != Some(schema::version(connection)?)
        {
            return Err(StoreError::SchemaChanged);
        }
        Ok(connection)
    }
}

impl Transaction for Snapshot<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        let (record, found) = entries::get(self.reader()?, space, key)?;
        let Sqlite { queue, writer, limits, .. } = self.store;
        if record.is_none() && writer.is_in_doubt(space, key) {
            // An exclusive transaction has settled all doubt, so this one does not hold the turn.
            self.connection().rollback()?;
            let _turn = queue.turn(limits.max_store_wait)?;
            return writer.settle(self.connection()).and(Err(StoreError::Conflict));
        }
        self.reads.insert(Read::Get(space, key.to_vec()), found);
        Ok(record)
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let (rows, found) = entries::scan(self.reader()?, space, from, to, &self.store.limits)?;
        self.reads.insert(Read::Scan(space, from.to_vec(), to.map(<[u8]>::to_vec)), found);
        Ok(rows)
    }

    fn batch(&mut self, scan: &Scan) -> StoreResult<Batch> {
        let (batch, found) = entries::batch(self.reader()?, scan)?;
        self.reads.insert(Read::Batch(scan.clone()), found);
        Ok(batch)
    }

    fn count_range(&mut self, space: Space, range: &KeyRange) -> StoreResult<u64> {
        let (count, found) = entries::count(self.reader()?, space, range)?;
        self.reads.insert(Read::Count(space, range.clone()), found);
        Ok(count)
    }

    fn schema_version(&mut self) -> StoreResult<SchemaVersion> {
        let connection = self.reader()?;
        schema::check_stored_format(connection)?;
        schema::version(connection)
    }

    fn require_schema(&mut self, version: SchemaVersion) {
        self.schema = Some(version);
    }

    fn replace_space(&mut self, space: Space, with: Option<Space>) -> StoreResult<()> {
        entries::replace_space(self.reader()?, space, with)
    }

    fn remembered_reads(&self) -> usize {
        self.reads.len()
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let reads = std::mem::take(&mut self.reads);
        let (Sqlite { queue, writer, limits, .. }, connection) = (self.store, self.connection());
        if self.turn.is_some() {
            // Nobody else has written since it began, so its reads hold.
            let commit = Commit { schema: self.schema, reads: ReadSet::new(), changes };
            return writer.write(connection, &[commit]).remove(0);
        }
        connection.rollback()?;
        let commit = Commit { schema: self.schema, reads, changes };
        queue.submit(commit, limits.max_store_wait, |group| writer.write(connection, group))
    }
}

impl Drop for Snapshot<'_> {
    fn drop(&mut self) {
        if self
            .connection
            .as_ref()
            .is_some_and(|connection| connection.rollback().is_err() || connection.is_exclusive)
        {
            *self.connection = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::Duration;

    use super::*;
    use crate::store::tests::{limits, put, write};

    #[test]
    fn the_log_stays_short_while_readers_overlap() {
        let folder = tempfile::tempdir().unwrap();
        let mut store =
            Sqlite::open(&folder.path().join("store"), &limits(&["--max-store-wait", "2m"])).unwrap();
        store.writer.long_log = 256;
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
