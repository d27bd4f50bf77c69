//! The store `postgres://`, on PostgreSQL's own serializable transactions.
//!
//! Statements are pipelined: `BEGIN` travels with the first read, and all writes travel with `COMMIT`.

use std::path::PathBuf;
use std::time::Duration;

use futures_util::future::{OptionFuture, join};
use rpcc_server_options::Limits;
use tokio::runtime::Runtime;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::ToSql;
use tokio_postgres::{Client, Config, Error, Row, Statement};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::{
    Change, Changes, FORMAT, Record, Rows, Space, Store, StoreError, StoreResult, Time, Transaction,
};
use crate::pool::{Lease, Pool};
use crate::tls;

const SCHEMA: &str = r#"
    CREATE TABLE IF NOT EXISTS rpcc_format (version bigint PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS rpcc_entries (
        space text COLLATE "C", key bytea, value bytea NOT NULL, expires bigint, PRIMARY KEY (space, key)
    );
    CREATE INDEX IF NOT EXISTS rpcc_expiry ON rpcc_entries (expires) WHERE expires IS NOT NULL;"#;
/// A scan of the whole table would conflict with every writer, so it is ruled out even while that is small.
const SETTINGS: &str = "SET enable_seqscan = off; SET plan_cache_mode = force_generic_plan; SET jit = off";
const BEGIN: &str = "BEGIN ISOLATION LEVEL SERIALIZABLE";
/// The snapshot is taken at the first read, which comes after the lock.
const BEGIN_EXCLUSIVE: &str = "BEGIN ISOLATION LEVEL SERIALIZABLE; LOCK TABLE rpcc_entries IN EXCLUSIVE MODE";
const SWEEP: &str = "
    DELETE FROM rpcc_entries WHERE expires <= $1 AND ctid = ANY (ARRAY (
        SELECT ctid FROM rpcc_entries WHERE expires <= $1 LIMIT 1000 FOR UPDATE SKIP LOCKED))";

#[derive(Clone, Copy)]
enum Query {
    Get,
    ScanToEnd,
    ScanBetween,
    Count,
    Write,
}

/// In the order of [`Query`]. `Write` has a row for each change, of kind 0 to put, 1 to create, 2 to remove.
const QUERIES: [&str; 5] = [
    "SELECT value, expires FROM rpcc_entries WHERE space = $1 AND key = $2",
    "SELECT key, value FROM rpcc_entries WHERE space = $1 AND key >= $2 ORDER BY key",
    "SELECT key, value FROM rpcc_entries WHERE space = $1 AND key >= $2 AND key < $3 ORDER BY key",
    "SELECT count(*) FROM rpcc_entries WHERE space = $1",
    "WITH change (kind, space, key, value, expires) AS (
        SELECT * FROM unnest($1::int2[], $2::text[], $3::bytea[], $4::bytea[], $5::int8[])
    ), put AS (
        INSERT INTO rpcc_entries SELECT space, key, value, expires FROM change WHERE kind = 0
        ON CONFLICT (space, key) DO UPDATE SET value = excluded.value, expires = excluded.expires
    ), created AS (
        INSERT INTO rpcc_entries SELECT space, key, value, expires FROM change WHERE kind = 1
    )
    DELETE FROM rpcc_entries entry USING change
    WHERE kind = 2 AND entry.space = change.space AND entry.key = change.key",
];

pub struct Postgres {
    config: Config,
    tls: MakeRustlsConnect,
    links: Pool<Link>,
    patience: Duration,
    /// After this long the database ends a transaction whose replica has hung, and frees its locks.
    abandoned_after: Duration,
}

/// A connection, with the runtime that drives it on whichever thread is waiting for it.
struct Link {
    client: Client,
    statements: Vec<Statement>,
    runtime: Runtime,
}

struct Serializable<'s> {
    store: &'s Postgres,
    link: Lease<'s, Link>,
    /// The statement that begins it, until that has been sent.
    begin: Option<&'static str>,
    is_open: bool,
}

/// Leaves out a database error's detail, which may quote a key.
fn describe(error: &Error) -> String {
    match (error.as_db_error(), std::error::Error::source(error)) {
        (Some(error), _) => error.message().to_owned(),
        (None, Some(source)) => format!("{error}: {source}"),
        (None, None) => error.to_string(),
    }
}

impl From<Error> for StoreError {
    fn from(error: Error) -> StoreError {
        match error.code() {
            Some(
                &SqlState::T_R_SERIALIZATION_FAILURE
                | &SqlState::T_R_DEADLOCK_DETECTED
                | &SqlState::UNIQUE_VIOLATION,
            ) => StoreError::Conflict,
            Some(&SqlState::DISK_FULL) => StoreError::Full(describe(&error)),
            // The classes of lost connections, exhausted resources and shutdowns, and a standby's refusal.
            Some(state)
                if !["08", "53", "57", "25006"].iter().any(|class| state.code().starts_with(class)) =>
            {
                StoreError::Failed(describe(&error))
            }
            _ => StoreError::Unavailable(describe(&error)),
        }
    }
}

/// Takes out the two parameters of libpq that the driver does not know: whether to verify, and against what.
fn split_verification(url: &str) -> (String, bool, Option<PathBuf>) {
    let (base, query) = url.split_once('?').unwrap_or((url, ""));
    let (mut verify, mut authorities) = (false, None);
    let mut others = Vec::new();
    for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
        match parameter.split_once('=') {
            Some(("sslmode", "verify-full" | "verify-ca")) => verify = true,
            Some(("sslrootcert", file)) => {
                verify = true;
                let file = percent_encoding::percent_decode_str(file).decode_utf8_lossy();
                authorities = (file != "system").then(|| PathBuf::from(&*file));
            }
            _ => others.push(parameter),
        }
    }
    (format!("{base}?{}", others.join("&")), verify, authorities)
}

impl Link {
    fn wait<T>(&self, patience: Duration, work: impl Future<Output = Result<T, Error>>) -> StoreResult<T> {
        wait(&self.runtime, patience, work)
    }
}

fn wait<T>(
    runtime: &Runtime,
    patience: Duration,
    work: impl Future<Output = Result<T, Error>>,
) -> StoreResult<T> {
    Ok(runtime
        .block_on(async { tokio::time::timeout(patience, work).await })
        .map_err(|_| StoreError::Busy)??)
}

impl Postgres {
    pub fn open(url: &str, limits: &Limits) -> StoreResult<Postgres> {
        let (url, verify, authorities) = split_verification(url);
        let mut config: Config = url.parse().map_err(|error| StoreError::Failed(describe(&error)))?;
        // A command line is visible to every user of the machine.
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        let tls = if verify {
            config.ssl_mode(SslMode::Require);
            tls::verifying(authorities.as_deref()).map_err(|error| StoreError::Failed(error.to_string()))?
        } else {
            tls::encrypting()
        };
        let store = Postgres {
            config,
            tls: MakeRustlsConnect::new(tls),
            links: Pool::new(limits.max_store_connections),
            patience: limits.max_store_wait,
            abandoned_after: limits.max_step_time + limits.max_store_wait,
        };
        let link = store.connect()?;
        super::check_format(link.wait(store.patience, prepare_schema(&link.client))?)?;
        Ok(store)
    }

    fn connect(&self) -> StoreResult<Link> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|error| StoreError::Unavailable(error.to_string()))?;
        let connected = wait(&runtime, self.patience, async {
            let (client, connection) = self.config.connect(self.tls.clone()).await?;
            tokio::spawn(connection);
            let timeout = self.abandoned_after.as_millis().min(i32::MAX as u128);
            client
                .batch_execute(&format!("{SETTINGS}; SET idle_in_transaction_session_timeout = {timeout}"))
                .await?;
            Ok(client)
        });
        match connected {
            Ok(client) => Ok(Link { client, statements: Vec::new(), runtime }),
            Err(StoreError::Busy) => Err(StoreError::Unavailable("it did not answer in time".to_owned())),
            Err(error) => Err(error),
        }
    }

    fn transaction(&self, begin: Option<&'static str>) -> StoreResult<Serializable<'_>> {
        let mut lease = self.links.lease(self.patience).ok_or(StoreError::Busy)?;
        if lease.is_none() {
            let mut link = self.connect()?;
            for query in QUERIES {
                link.statements.push(link.wait(self.patience, link.client.prepare(query))?);
            }
            *lease = Some(link);
        }
        Ok(Serializable { store: self, link: lease, begin, is_open: false })
    }
}

/// Makes the tables unless they are there, and returns the version of the format.
async fn prepare_schema(client: &Client) -> Result<i64, Error> {
    if client.query_one("SELECT to_regclass('rpcc_format') IS NULL", &[]).await?.try_get(0)? {
        // The lock keeps replicas that start together from making the same table.
        let lock = "SELECT pg_advisory_xact_lock(hashtext('rpcc_format'))";
        let version = format!("INSERT INTO rpcc_format VALUES ({FORMAT}) ON CONFLICT DO NOTHING");
        client.batch_execute(&format!("BEGIN; {lock}; {SCHEMA} {version}; COMMIT")).await?;
    }
    client.query_one("SELECT max(version) FROM rpcc_format", &[]).await?.try_get(0)
}

impl Store for Postgres {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        Ok(Box::new(self.transaction(Some(if exclusive { BEGIN_EXCLUSIVE } else { BEGIN }))?))
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        let mut plain = self.transaction(None)?;
        while plain.run(async |link| link.client.execute(SWEEP, &[&(now.0 as i64)]).await)? > 0 {}
        Ok(())
    }
}

impl Serializable<'_> {
    /// Runs `work` after the `BEGIN`, if that is still to be sent.
    fn run<T>(&mut self, work: impl AsyncFnOnce(&Link) -> Result<T, Error>) -> StoreResult<T> {
        let link = self.link.as_ref().ok_or(StoreError::Conflict)?;
        self.is_open |= self.begin.is_some();
        let begin = OptionFuture::from(self.begin.take().map(|begin| link.client.batch_execute(begin)));
        let result = link.wait(self.store.patience, async {
            let (begun, result) = join(begin, work(link)).await;
            begun.transpose().and(result)
        });
        match result {
            // The database has gone or restarted, so the idle connections are dead too. A new one tells which.
            Err(StoreError::Unavailable(_)) if link.client.is_closed() => {
                *self.link = None;
                self.store.links.take_idle();
                Err(StoreError::Conflict)
            }
            Err(StoreError::Busy | StoreError::Unavailable(_)) => {
                *self.link = None;
                result
            }
            _ => result,
        }
    }

    fn query(&mut self, query: Query, parameters: &[&(dyn ToSql + Sync)]) -> StoreResult<Vec<Row>> {
        self.run(async |link| link.client.query(&link.statements[query as usize], parameters).await)
    }
}

impl Transaction for Serializable<'_> {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>> {
        let Some(row) = self.query(Query::Get, &[&space, &key])?.pop() else { return Ok(None) };
        Ok(Some(Record {
            value: row.try_get(0)?,
            expires: row.try_get::<_, Option<i64>>(1)?.map(|at| Time(at as u64)),
        }))
    }

    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows> {
        let rows = match to {
            Some(to) => self.query(Query::ScanBetween, &[&space, &from, &to])?,
            None => self.query(Query::ScanToEnd, &[&space, &from])?,
        };
        rows.into_iter().map(|row| Ok((row.try_get(0)?, row.try_get(1)?))).collect()
    }

    fn count(&mut self, space: Space) -> StoreResult<u64> {
        Ok(self.query(Query::Count, &[&space])?[0].try_get::<_, i64>(0)? as u64)
    }

    fn commit(mut self: Box<Self>, changes: Changes) -> StoreResult<()> {
        let kind = |change: &Change| match change {
            Change::Put(_) => 0_i16,
            Change::Create(_) => 1,
            Change::Remove => 2,
        };
        let kinds: Vec<_> = changes.values().map(kind).collect();
        let (spaces, keys): (Vec<_>, Vec<_>) = changes.keys().map(|(space, key)| (*space, key)).unzip();
        let records = || changes.values().map(Change::record);
        let values: Vec<_> = records().map(|record| record.map(|record| &record.value)).collect();
        let expiries: Vec<_> = records().map(|record| Some(record?.expires?.0 as i64)).collect();
        let parameters: [&(dyn ToSql + Sync); 5] = [&kinds, &spaces, &keys, &values, &expiries];
        let committed = self.run(async |Link { client, statements, .. }| {
            let write = (!changes.is_empty())
                .then(|| client.execute(&statements[Query::Write as usize], &parameters));
            // After a failed write, `COMMIT` rolls back and reports nothing.
            let (written, committed) = join(OptionFuture::from(write), client.batch_execute("COMMIT")).await;
            written.transpose().and(committed)
        });
        self.is_open = false;
        committed
    }
}

impl Drop for Serializable<'_> {
    fn drop(&mut self) {
        if self.is_open && self.run(async |link| link.client.batch_execute("ROLLBACK").await).is_err() {
            *self.link = None;
        }
    }
}
