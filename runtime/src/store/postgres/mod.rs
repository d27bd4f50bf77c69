//! The store `postgres://`, on PostgreSQL's own serializable transactions.
//!
//! Statements are pipelined: `BEGIN` travels with the first read, and all writes travel with `COMMIT`.
//! A transaction that has read nothing is one statement, and needs neither.

mod connect;
mod write;

use std::pin::pin;

use futures_util::TryStreamExt;
use futures_util::future::{OptionFuture, join};
use rpcc_server_options::Limits;
use rustc_hash::FxHashMap;
use tokio_postgres::types::ToSql;
use tokio_postgres::{Client, Statement};

use self::connect::{Connection, Connector};
use self::write::{Shape, Write};
use super::{
    Changes, FORMAT, Record, RowBudget, Rows, Space, Store, StoreError, StoreResult, Time, Transaction,
};
use crate::store::pool::{Lease, Pool};

const SCHEMA: &str = r#"
    CREATE TABLE IF NOT EXISTS rpcc_format (version bigint PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS rpcc_entries (
        space text COLLATE "C", key bytea, value bytea NOT NULL, expires bigint, PRIMARY KEY (space, key)
    );
    CREATE INDEX IF NOT EXISTS rpcc_expiry ON rpcc_entries (expires) WHERE expires IS NOT NULL;"#;
const BEGIN: &str = "BEGIN";
/// The snapshot is taken at the first read, which comes after the lock. Every write names that table. A lock
/// on the entries themselves would wait for each vacuum, and cancel an automatic one.
const BEGIN_EXCLUSIVE: &str = "BEGIN; LOCK TABLE rpcc_format IN EXCLUSIVE MODE";
/// For the work that must not conflict with steps, and for waiting until another replica has made the tables.
const BEGIN_PLAIN: &str = "BEGIN ISOLATION LEVEL READ COMMITTED";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Query {
    Get,
    ScanToEnd,
    ScanBetween,
    Count,
    Sweep,
    Write(Shape),
}

impl Query {
    fn text(self) -> String {
        let text = match self {
            Query::Get => "SELECT value, expires FROM rpcc_entries WHERE space = $1 AND key = $2",
            Query::ScanToEnd => {
                "SELECT key, value FROM rpcc_entries WHERE space = $1 AND key >= $2 ORDER BY key"
            }
            Query::ScanBetween => {
                "SELECT key, value FROM rpcc_entries WHERE space = $1 AND key >= $2 AND key < $3 ORDER BY key"
            }
            Query::Count => "SELECT count(*) FROM rpcc_entries WHERE space = $1",
            Query::Sweep => {
                "DELETE FROM rpcc_entries WHERE expires <= $1 AND ctid = ANY (ARRAY (
                    SELECT ctid FROM rpcc_entries WHERE expires <= $1 LIMIT 1000 FOR UPDATE SKIP LOCKED))"
            }
            Query::Write(shape) => return shape.statement(),
        };
        text.to_owned()
    }
}

pub struct Postgres {
    connector: Connector,
    links: Pool<Link>,
    limits: Limits,
}

/// A connection, with the statements that it has prepared so far.
struct Link {
    statements: FxHashMap<Query, Statement>,
    connection: Connection,
}

struct PostgresTransaction<'s> {
    store: &'s Postgres,
    /// Empty once the connection is of no further use.
    link: Lease<'s, Link>,
    /// The statement that begins the transaction, until that has been sent.
    begin: Option<&'static str>,
    is_open: bool,
}

impl Postgres {
    pub fn open(url: &str, limits: &Limits) -> StoreResult<Postgres> {
        let connector = Connector::new(url, limits)?;
        let connection = connector.connect()?;
        super::check_format(connection.wait(prepare_schema(&connection.client))?)?;
        Ok(Postgres { connector, links: Pool::new(limits.max_store_connections), limits: limits.clone() })
    }

    fn transaction(&self, begin: &'static str) -> StoreResult<PostgresTransaction<'_>> {
        let mut link = self.links.lease(self.limits.max_store_wait).ok_or(StoreError::Busy)?;
        if link.is_none() {
            *link = Some(Link { statements: FxHashMap::default(), connection: self.connector.connect()? });
        }
        Ok(PostgresTransaction { store: self, link, begin: Some(begin), is_open: false })
    }
}

/// Makes the tables unless they are there, and returns the version of the format.
async fn prepare_schema(client: &Client) -> StoreResult<i64> {
    if client.query_one("SELECT to_regclass('rpcc_format') IS NULL", &[]).await?.try_get(0)? {
        // The lock keeps replicas that start together from making the same table.
        let lock = "SELECT pg_advisory_xact_lock(hashtext('rpcc_format'))";
        let version = format!("INSERT INTO rpcc_format VALUES ({FORMAT}) ON CONFLICT DO NOTHING");
        client.batch_execute(&format!("{BEGIN_PLAIN}; {lock}; {SCHEMA} {version}; COMMIT")).await?;
    }
    Ok(client.query_one("SELECT max(version) FROM rpcc_format", &[]).await?.try_get(0)?)
}

impl Store for Postgres {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        Ok(Box::new(self.transaction(if exclusive { BEGIN_EXCLUSIVE } else { BEGIN })?))
    }

    fn is_saturated(&self) -> bool {
        self.links.is_exhausted()
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        while self.transaction(BEGIN_PLAIN)?.commit_with(Query::Sweep, &[&(now.0 as i64)])? > 0 {}
        Ok(())
    }
}

impl PostgresTransaction<'_> {
    fn wait<T>(&mut self, work: impl AsyncFnOnce(&Client) -> StoreResult<T>) -> StoreResult<T> {
        let Link { connection, .. } = self.link.as_ref().ok_or(StoreError::Disconnected)?;
        let result = connection.wait(work(&connection.client));
        match result {
            // The database has gone or restarted, so the idle connections are dead too. A new one tells which.
            Err(StoreError::Unavailable(_)) => {
                let is_closed = connection.client.is_closed();
                *self.link = None;
                self.store.links.take_idle();
                if is_closed { Err(StoreError::Disconnected) } else { result }
            }
            // The rest of the rows are still on their way.
            Err(StoreError::TooLarge) => {
                *self.link = None;
                result
            }
            _ => result,
        }
    }

    /// Runs `work` after the `BEGIN`, if that is still to be sent.
    fn run<T>(&mut self, work: impl AsyncFnOnce(&Client) -> StoreResult<T>) -> StoreResult<T> {
        let begin = self.begin.take();
        self.is_open |= begin.is_some();
        self.wait(async |client| {
            let begin = OptionFuture::from(begin.map(|begin| client.batch_execute(begin)));
            let (begun, result) = join(begin, work(client)).await;
            begun.transpose()?;
            result
        })
    }

    fn statement(&mut self, query: Query) -> StoreResult<Statement> {
        if let Some(statement) = self.link.as_ref().and_then(|link| link.statements.get(&query)) {
            return Ok(statement.clone());
        }
        let statement = self.wait(async |client| Ok(client.prepare(&query.text()).await?))?;
        if let Some(link) = &mut *self.link {
            link.statements.insert(query, statement.clone());
        }
        Ok(statement)
    }

    /// Ends the transaction with a statement, and returns how many rows that has changed.
    fn commit_with(&mut self, query: Query, parameters: &[&(dyn ToSql + Sync)]) -> StoreResult<u64> {
        let statement = self.statement(query)?;
        if self.begin == Some(BEGIN) {
            // The driver waits for the commit that follows a lone statement, and reports its failure too.
            return self.wait(async |client| Ok(client.execute(&statement, parameters).await?));
        }
        let committed = self.run(async |client| {
            // After a failed write, `COMMIT` rolls back and reports nothing.
            let (written, committed) =
                join(client.execute(&statement, parameters), client.batch_execute("COMMIT")).await;
            Ok(written.and_then(|rows| committed.map(|()| rows))?)
        });
        self.is_open = false;
        committed
    }
}

impl Transaction for PostgresTransaction<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        let statement = self.statement(Query::Get)?;
        let row = self.run(async |client| Ok(client.query_opt(&statement, &[&space, &key]).await?))?;
        let Some(row) = row else { return Ok(None) };
        Ok(Some(Record {
            value: row.try_get(0)?,
            expires: row.try_get::<_, Option<i64>>(1)?.map(|at| Time(at as u64)),
        }))
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let (query, parameters): (_, &[&(dyn ToSql + Sync)]) = match &to {
            Some(to) => (Query::ScanBetween, &[&space, &from, to]),
            None => (Query::ScanToEnd, &[&space, &from]),
        };
        let (statement, mut budget) = (self.statement(query)?, RowBudget::new(&self.store.limits));
        self.run(async |client| {
            let mut stream = pin!(client.query_raw(&statement, parameters.iter().copied()).await?);
            let mut rows = Rows::new();
            while let Some(row) = stream.try_next().await? {
                rows.push(budget.admit(row.try_get(0)?, row.try_get(1)?)?);
            }
            Ok(rows)
        })
    }

    fn count(&mut self, space: Space) -> StoreResult<u64> {
        let statement = self.statement(Query::Count)?;
        let row = self.run(async |client| Ok(client.query_one(&statement, &[&space]).await?))?;
        Ok(row.try_get::<_, i64>(0)? as u64)
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        if !changes.is_empty() {
            let write = Write::new(&changes);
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
        if self.is_open && self.wait(async |client| Ok(client.batch_execute("ROLLBACK").await?)).is_err() {
            *self.link = None;
        }
    }
}
