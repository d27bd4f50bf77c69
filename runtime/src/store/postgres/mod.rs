//! The store `postgres://`, on PostgreSQL's own serializable transactions.
//!
//! Statements are pipelined: `BEGIN` travels with the first read, and all writes travel with `COMMIT`.
//! A transaction that has read nothing is one statement, and needs neither unless it goes through a pooler.

mod change_log;
mod connect;
mod error;
mod guesses;
mod query;
mod schema;
mod settings;
#[cfg(test)]
mod tests;
mod tls;
mod write;

use std::pin::pin;

use futures_util::TryStreamExt;
use futures_util::future::{OptionFuture, join};
use rpcc_server_options::Limits;
use rustc_hash::FxHashMap;
use tokio_postgres::{Client, Row};

use self::change_log::Follower;
use self::connect::{Connection, Connector};
use self::guesses::{Guess, History, Read, Reads};
use self::query::{Parameters, Plan, Query};
pub use self::settings::is_connection_string;
use self::write::Write;
use super::pool::{Lease, Pool};
use super::{
    Batch, Changed, Changes, KeyRange, Record, RowBudget, Rows, Scan, SchemaVersion, Space, Store,
    StoreError, StoreResult, Time, Transaction, moves_a_fence, new_format,
};

/// A connection keeps buffers as large as its largest message, so after one of this size it is closed.
const LARGE_MESSAGE: usize = 2 << 20;

/// How many bytes of the rows behind index entries a transaction holds, before it forgets them.
const MOST_FOLLOWED: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Serializable,
    /// Serializable too, for a step that is not expected to write.
    ReadOnly,
    Exclusive,
    /// For the work that must not conflict with steps.
    ReadCommitted,
    /// For watches, whose reads must make no writer run again.
    Snapshot,
}

pub struct Postgres {
    connector: Connector,
    sessions: Pool<PreparedConnection>,
    follower: Follower,
    history: History,
    limits: Limits,
}

/// A connection, with the statements that it has prepared so far.
struct PreparedConnection {
    plans: FxHashMap<(Query, Option<SchemaVersion>), Plan>,
    connection: Connection,
}

struct PostgresTransaction<'s> {
    store: &'s Postgres,
    /// Empty once the connection is of no further use.
    session: Lease<'s, PreparedConnection>,
    /// How to begin, until that has been sent.
    mode: Option<Mode>,
    /// The version to check, until a statement has done so. All the others see the same snapshot.
    schema: Option<SchemaVersion>,
    is_open: bool,
    largest_message: usize,
    followed: Followed,
    reads: Reads,
}

/// The entries that came along with a batch which points to them.
#[derive(Default)]
struct Followed {
    values: FxHashMap<(Space, Vec<u8>), Vec<u8>>,
    bytes: usize,
}

impl Mode {
    /// An exclusive transaction takes its snapshot at the first read, which comes after the lock. Every write names
    /// that table. A lock on the entries themselves would wait for each vacuum, and cancel an automatic one.
    fn begin(self, settings: &str) -> String {
        let level = match self {
            Mode::Serializable | Mode::Exclusive => "SERIALIZABLE",
            Mode::ReadOnly => "SERIALIZABLE READ ONLY",
            Mode::ReadCommitted => "READ COMMITTED",
            Mode::Snapshot => "REPEATABLE READ",
        };
        let lock = if self == Mode::Exclusive { "; LOCK TABLE rpcc_format IN EXCLUSIVE MODE" } else { "" };
        format!("BEGIN ISOLATION LEVEL {level}{settings}{lock}")
    }
}

impl Postgres {
    pub fn open(url: &str, limits: &Limits) -> StoreResult<Postgres> {
        let connector = Connector::new(url, limits)?;
        let connection = connector.connect()?;
        connection.wait(schema::prepare(&connection.client))?;
        let sessions = Pool::new(limits.max_store_connections);
        Ok(Postgres {
            connector,
            sessions,
            follower: Follower::new(),
            history: History::default(),
            limits: limits.clone(),
        })
    }

    fn transaction(&self, mode: Mode) -> StoreResult<PostgresTransaction<'_>> {
        self.transaction_from(&self.sessions, mode)
    }

    fn transaction_from<'s>(
        &'s self,
        pool: &'s Pool<PreparedConnection>,
        mode: Mode,
    ) -> StoreResult<PostgresTransaction<'s>> {
        let mut session = pool.lease(self.limits.max_store_wait).ok_or(StoreError::Busy)?;
        if session.is_none() {
            *session = Some(PreparedConnection {
                plans: FxHashMap::default(),
                connection: self.connector.connect()?,
            });
        }
        Ok(PostgresTransaction {
            store: self,
            session,
            mode: Some(mode),
            schema: None,
            is_open: false,
            largest_message: 0,
            followed: Followed::default(),
            reads: Reads::default(),
        })
    }
}

impl Store for Postgres {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        Ok(Box::new(self.transaction(if exclusive { Mode::Exclusive } else { Mode::Serializable })?))
    }

    fn changes(&self, most: usize) -> StoreResult<Changed> {
        self.follower.changes(self, most)
    }

    fn is_saturated(&self) -> bool {
        self.sessions.is_exhausted()
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        while self.transaction(Mode::ReadCommitted)?.commit_with(Query::Sweep, &[&(now.0 as i64)])? > 0 {}
        Ok(())
    }
}

impl PostgresTransaction<'_> {
    fn local_settings(&self) -> Option<&str> {
        self.session.as_ref()?.connection.local_settings.as_deref()
    }

    fn wait<T>(&mut self, work: impl AsyncFnOnce(&Client) -> StoreResult<T>) -> StoreResult<T> {
        let PreparedConnection { connection, .. } = self.session.as_ref().ok_or(StoreError::Disconnected)?;
        let result = connection.wait(work(&connection.client));
        match result {
            // The database has gone, restarted or become a standby, so the idle connections are of no use either.
            // A new connection tells which, and finds the primary.
            Err(StoreError::Unavailable(_) | StoreError::Disconnected) => {
                let is_closed = connection.client.is_closed();
                *self.session = None;
                self.store.sessions.take_idle();
                if is_closed { Err(StoreError::Disconnected) } else { result }
            }
            // The rest of the rows are still on their way.
            Err(StoreError::TooLarge) => {
                *self.session = None;
                result
            }
            _ => result,
        }
    }

    /// Runs `work` after the `BEGIN`, if that is still to be sent.
    fn run<T>(&mut self, work: impl AsyncFnOnce(&Client) -> StoreResult<T>) -> StoreResult<T> {
        self.give_up_guess()?;
        let begin = self.mode.take().map(|mode| mode.begin(self.local_settings().unwrap_or_default()));
        self.is_open |= begin.is_some();
        self.wait(async |client| {
            let begin = OptionFuture::from(begin.as_ref().map(|begin| client.batch_execute(begin)));
            let (begun, result) = join(begin, work(client)).await;
            begun.transpose()?;
            result
        })
    }

    fn plan(&mut self, query: Query) -> StoreResult<Plan> {
        self.give_up_guess()?;
        let schema = self.schema.take();
        if let Some(plan) = self.session.as_ref().and_then(|session| session.plans.get(&(query, schema))) {
            return Ok(plan.clone());
        }
        let (text, types) = query.source(schema);
        let plan = match self.local_settings() {
            Some(_) => Plan::Unprepared(text, types),
            None => Plan::Prepared(self.wait(async |client| Ok(client.prepare_typed(&text, &types).await?))?),
        };
        if let Some(session) = &mut *self.session {
            session.plans.insert((query, schema), plan.clone());
        }
        Ok(plan)
    }

    fn read<T>(
        &mut self,
        query: Query,
        parameters: &Parameters<'_>,
        mut convert: impl FnMut(&Row) -> StoreResult<T>,
    ) -> StoreResult<Vec<T>> {
        let (plan, mut largest) = (self.plan(query)?, self.largest_message);
        let rows = self.run(async |client| {
            let (mut stream, mut rows) = (pin!(plan.start(client, parameters).await?), Vec::new());
            while let Some(row) = stream.try_next().await? {
                largest = largest.max(row.raw_size_bytes());
                rows.push(convert(&row)?);
            }
            Ok(rows)
        });
        self.largest_message = largest;
        rows
    }

    /// Ends the transaction with a statement, and returns how many rows that has changed.
    fn commit_with(&mut self, query: Query, parameters: &Parameters<'_>) -> StoreResult<u64> {
        let plan = self.plan(query)?;
        let execute = async |client: &Client| {
            let mut stream = pin!(plan.start(client, parameters).await?);
            while stream.try_next().await?.is_some() {}
            Ok(stream.rows_affected().unwrap_or(0))
        };
        if self.mode == Some(Mode::Serializable) && self.local_settings().is_none() {
            // The rows of a lone statement end after its commit, whose failure is reported too.
            return self.wait(execute);
        }
        let committed = self.run(async |client| {
            // After a failed write, `COMMIT` rolls back and reports nothing.
            let (written, committed) = join(execute(client), client.batch_execute("COMMIT")).await;
            written.and_then(|rows| Ok(committed.map(|()| rows)?))
        });
        self.is_open = false;
        committed
    }

    /// Under this transaction's locks, making the trigger could deadlock with every writer. So if that is
    /// missing, the transaction gives way, and finds the trigger when it is run again.
    fn move_fence(&mut self) -> StoreResult<()> {
        if self.run(schema::has_fence_trigger)? {
            return self.run(async |client| Ok(client.batch_execute(schema::CHANGE_VERSION).await?));
        }
        self.run(async |client| Ok(client.batch_execute("ROLLBACK").await?))?;
        self.run(schema::create_fence_trigger).and(Err(StoreError::Conflict))
    }
}

fn bounds(range: &KeyRange) -> Vec<Vec<u8>> {
    vec![range.from.to_vec(), range.end().to_vec()]
}

impl Transaction for PostgresTransaction<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        if let Some(value) = self.followed.values.get(&(space, key.to_vec())) {
            return Ok(Some(Record::lasting(value.clone())));
        }
        let record = |row: &Row| {
            let expires = row.try_get::<_, Option<i64>>(1)?.map(|at| Time(at as u64));
            Ok(Record { value: row.try_get(0)?, expires })
        };
        Ok(self
            .read_entries(Read { query: Query::Get, space, keys: vec![key.to_vec()], target: None }, record)?
            .pop())
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let query = if to.is_some() { Query::ScanBetween } else { Query::ScanToEnd };
        let read =
            Read { query, space, keys: [from].into_iter().chain(to).map(Vec::from).collect(), target: None };
        let mut budget = RowBudget::new(&self.store.limits);
        self.read_entries(read, |row| budget.admit(row.try_get(0)?, row.try_get(1)?))
    }

    fn batch(&mut self, scan: &Scan) -> StoreResult<Batch> {
        let Scan { space, direction, limit, points_into, .. } = *scan;
        let query = Query::Batch { direction, limit, follows: points_into.is_some() };
        let read = Read { query, space, keys: bounds(&scan.range), target: points_into };
        let mut followed = Some(std::mem::take(&mut self.followed))
            .filter(|kept| kept.bytes < MOST_FOLLOWED)
            .unwrap_or_default();
        let batch = self.read_entries(read, |row| {
            let value: Option<Vec<u8>> = row.try_get(1)?;
            if let (Some(space), Some(key)) = (points_into, &value)
                && let Some(target) = row.try_get::<_, Option<Vec<u8>>>(2)?
            {
                followed.bytes += key.len() + target.len() + RowBudget::OVERHEAD;
                followed.values.insert((space, key.clone()), target);
            }
            Ok((row.try_get(0)?, value))
        });
        self.followed = followed;
        batch
    }

    fn count_range(&mut self, space: Space, range: &KeyRange) -> StoreResult<u64> {
        let count = |row: &Row| Ok(row.try_get::<_, i64>(0)? as u64);
        Ok(self
            .read_entries(Read { query: Query::Count, space, keys: bounds(range), target: None }, count)?
            .iter()
            .sum())
    }

    fn schema_version(&mut self) -> StoreResult<SchemaVersion> {
        self.run(schema::version)
    }

    fn require_schema(&mut self, version: SchemaVersion) {
        self.schema = Some(version);
    }

    fn only_reads(&mut self) {
        self.mode = self.mode.and(Some(Mode::Snapshot));
    }

    /// In batches, so that no statement outlasts `--max-store-wait`.
    fn replace_space(&mut self, space: Space, with: Option<Space>) -> StoreResult<()> {
        self.run(async |client| Ok(client.batch_execute(change_log::SKIP).await?))?;
        for (query, from) in [(Query::Clear, space)].into_iter().chain(with.map(|with| (Query::Move, with))) {
            let mut next = Some(Vec::<u8>::new());
            while let Some(key) = next {
                let parameters: &Parameters<'_> = &[&from, &key, &space];
                let count = if query == Query::Move { 3 } else { 2 };
                next = self.read(query, &parameters[..count], |row| Ok(row.try_get(0)?))?.pop();
            }
        }
        Ok(())
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        if self.settle_guess(!changes.is_empty()) == Some(Guess::OneRead) {
            return Ok(());
        }
        if moves_a_fence(&changes) {
            // The check must come before the change of version.
            self.get(super::FENCES, &[])?;
            self.move_fence()?;
        }
        if let Some(format) = new_format(&changes) {
            // This changes the version too.
            let update = format!("UPDATE rpcc_format SET version = {format}");
            self.run(async |client| Ok(client.batch_execute(&update).await?))?;
        }
        if !changes.is_empty() {
            let write = Write::new(&changes, self.store.follower.has_started());
            self.largest_message = self.largest_message.max(write.size());
            return self.commit_with(Query::Write(write.shape()), &write.parameters()).map(drop);
        }
        // What has been read is known to be serializable only once it is committed.
        let committed = self.run(async |client| Ok(client.batch_execute("COMMIT").await?));
        self.is_open = false;
        committed
    }
}

impl Drop for PostgresTransaction<'_> {
    fn drop(&mut self) {
        let is_stuck =
            self.is_open && self.wait(async |client| Ok(client.batch_execute("ROLLBACK").await?)).is_err();
        if is_stuck || self.largest_message >= LARGE_MESSAGE {
            *self.session = None;
        }
    }
}
