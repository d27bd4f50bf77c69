//! The log of changed keys. A server with watches appends one row for each commit, and a trigger does so for each key
//! of any other writer.
//!
//! Transactions do not commit in the order of their numbers, so a reader's cursor is a snapshot: what is new to it is
//! what that snapshot could not see. Nobody calls `NOTIFY`, under whose lock all commits would take turns.
//!
//! The log is unlogged, and is written only while a server with watches holds a lease on it. After a crash, a failover
//! or the end of the lease it starts again under another epoch, which tells each reader that anything may have changed.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tokio_postgres::Row;
use tokio_postgres::types::Type;

use super::query::Query;
use super::schema::TAKE_TURN;
use super::{Mode, Postgres, PostgresTransaction, PreparedConnection};
use crate::store::changes::{is_watchable, is_watchable_sql};
use crate::store::pool::{Pool, lock};
use crate::store::{Changed, Changes, StoreError, StoreResult};

/// How often a reader renews the lease, and deletes what it had read by its last renewal.
const RENEWAL_PERIOD: Duration = Duration::from_secs(5);

/// A commit with more bytes of keys than this makes all watches run again.
const LONGEST_ROW: usize = 64 << 10;

/// A condition that holds, and tells the trigger that the transaction does its own logging.
pub const LOGS_ITSELF: &str = "(SELECT set_config('rpcc.unlogged', 'on', true) = 'on')";

/// For a transaction that replaces a whole space. It changes the version of the schema, which tells readers all.
pub const SKIP: &str = "SET LOCAL rpcc.unlogged = on";

/// It goes before the parameter that `pack` gives.
pub const APPEND: &str = "INSERT INTO rpcc_changes SELECT txid_current(), ";

const LEASE: &str = "now() + interval '10 minutes'";

/// The trigger reads the lease from a sequence, which is outside transactions and so causes no conflict.
const TELL_TRIGGER: &str = "PERFORM setval('rpcc_logged_until', date_part('epoch', now())::bigint + 11 * 60)";

/// A horizon in the future is one that a backup has brought from another cluster.
const IS_RUNNING: &str = "lease > now() AND horizon <= txid_snapshot_xmax(txid_current_snapshot())";

pub struct Follower {
    /// One of its own, so that it never waits behind steps.
    connection: Pool<PreparedConnection>,
    cursor: Mutex<Option<Cursor>>,
    has_started: AtomicBool,
}

struct Cursor {
    snapshot: Snapshot,
    /// The epoch of the log, and the version of the schema.
    era: (i64, i64),
    /// When it last renewed the lease, and its snapshot's `oldest` at that time.
    renewed: (Instant, i64),
}

#[derive(Default)]
struct Snapshot {
    /// It sees all transactions before this one.
    oldest: i64,
    /// It sees none from this one on.
    next: i64,
    /// Those between the two that it does not see.
    running: Vec<i64>,
}

struct Reading {
    snapshot: Snapshot,
    era: (i64, i64),
    /// What earlier transactions have changed may have been deleted.
    horizon: i64,
    keys: Option<Vec<(String, Vec<u8>)>>,
}

/// What a commit logs: each space and each key after its length. `None` stands for any keys.
pub fn pack(changes: &Changes) -> Option<Vec<u8>> {
    let mut packed = Vec::new();
    for (space, key) in changes.keys().filter(|(space, _)| is_watchable(space)) {
        for part in [space.as_bytes(), key] {
            packed.extend((part.len() as u32).to_be_bytes());
            packed.extend(part);
        }
        if packed.len() > LONGEST_ROW {
            return None;
        }
    }
    Some(packed)
}

fn unpack(commits: Vec<Option<&[u8]>>) -> Option<Vec<(String, Vec<u8>)>> {
    let part = |rest: &mut &[u8]| {
        let length = u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?);
        Some(rest.split_off(..length as usize)?.to_vec())
    };
    let mut keys = Vec::new();
    for commit in commits {
        let mut rest = commit?;
        while !rest.is_empty() {
            keys.push((String::from_utf8(part(&mut rest)?).ok()?, part(&mut rest)?));
        }
    }
    Some(keys)
}

/// The statement that reads the log. It gives no row unless the log is running.
pub fn source() -> (String, Vec<Type>) {
    let text = format!(
        "SELECT txid_snapshot_xmin(seen), txid_snapshot_xmax(seen), ARRAY (SELECT txid_snapshot_xip(seen)),
            epoch, (SELECT max(xmin::text::bigint) FROM rpcc_format), horizon, commits
        FROM txid_current_snapshot() seen, rpcc_log, (
            SELECT coalesce(array_agg(keys), '{{}}') commits FROM (
                SELECT keys FROM rpcc_changes
                WHERE writer >= $1 AND writer < txid_snapshot_xmax(txid_current_snapshot())
                UNION ALL SELECT keys FROM rpcc_changes WHERE writer = ANY ($2) LIMIT $3
            ) unseen
        ) changed WHERE {IS_RUNNING}"
    );
    (text, vec![Type::INT8, Type::INT8_ARRAY, Type::INT8])
}

/// Makes the log unless it is there, and starts it unless it is running. To make a trigger, and to truncate the log,
/// both wait for the writers that have not logged their changes.
fn start() -> String {
    let is_watchable = is_watchable_sql("NEW");
    format!(
        "{TAKE_TURN};
        DO $start$ BEGIN
            IF NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = 'rpcc_entries'::regclass AND tgname = 'rpcc_log')
                OR to_regclass('rpcc_changes') IS NULL OR to_regclass('rpcc_log') IS NULL
            THEN
                DROP FUNCTION IF EXISTS rpcc_log_change CASCADE;
                DROP TABLE IF EXISTS rpcc_changes, rpcc_log;
                CREATE UNLOGGED TABLE rpcc_changes (writer bigint NOT NULL, keys bytea);
                CREATE INDEX ON rpcc_changes (writer);
                CREATE UNLOGGED TABLE rpcc_log (epoch bigint, horizon bigint, lease timestamptz);
                CREATE SEQUENCE IF NOT EXISTS rpcc_logged_until;
                CREATE FUNCTION rpcc_log_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                    IF TG_OP = 'DELETE' THEN NEW := OLD; END IF;
                    IF {is_watchable} THEN
                        INSERT INTO rpcc_changes
                        SELECT txid_current(), int4send(octet_length(name)) || name || int4send(length(NEW.key)) || NEW.key
                        FROM convert_to(NEW.space, 'UTF8') name
                        WHERE pg_sequence_last_value('rpcc_logged_until') > date_part('epoch', clock_timestamp());
                    END IF;
                    RETURN NULL;
                END $$;
                CREATE TRIGGER rpcc_log AFTER INSERT OR UPDATE OR DELETE ON rpcc_entries FOR EACH ROW
                WHEN (current_setting('rpcc.unlogged', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION rpcc_log_change();
            END IF;
            IF NOT EXISTS (SELECT FROM rpcc_log WHERE {IS_RUNNING}) THEN
                {TELL_TRIGGER};
                TRUNCATE rpcc_changes;
                DELETE FROM rpcc_log;
                INSERT INTO rpcc_log VALUES (date_part('epoch', clock_timestamp()) * 1e6, 0, {LEASE});
            END IF;
        END $start$; COMMIT"
    )
}

/// The reader does not wait for the disk, since a crash would end the lease anyway.
fn renew(horizon: i64) -> String {
    format!(
        "SET LOCAL synchronous_commit = off;
        DO $$ BEGIN
            UPDATE rpcc_log SET lease = {LEASE}, horizon = greatest(horizon, {horizon}) WHERE {IS_RUNNING};
            IF FOUND THEN {TELL_TRIGGER}; DELETE FROM rpcc_changes WHERE writer < {horizon}; END IF;
        END $$; COMMIT"
    )
}

fn reading(row: &Row) -> StoreResult<Reading> {
    Ok(Reading {
        snapshot: Snapshot { oldest: row.try_get(0)?, next: row.try_get(1)?, running: row.try_get(2)? },
        era: (row.try_get(3)?, row.try_get(4)?),
        horizon: row.try_get(5)?,
        keys: unpack(row.try_get(6)?),
    })
}

impl Follower {
    pub fn new() -> Follower {
        Follower { connection: Pool::new(1), cursor: Mutex::default(), has_started: AtomicBool::new(false) }
    }

    /// Whether this server has made sure that there is a log.
    pub fn has_started(&self) -> bool {
        self.has_started.load(Ordering::Relaxed)
    }

    pub fn changes(&self, store: &Postgres, most: usize) -> StoreResult<Changed> {
        let cursor = &mut *lock(&self.cursor);
        // The cursor is gone after an error, so the log is looked over before it is read again.
        let earlier = match cursor.take() {
            Some(earlier) => self.read(store, &earlier.snapshot, most + 1)?.map(|now| (earlier, now)),
            None => None,
        };
        let Some((earlier, Reading { snapshot, era, horizon, keys })) = earlier else {
            self.execute(store, &start())?;
            let Reading { snapshot, era, .. } =
                self.read(store, &Snapshot::default(), 0)?.ok_or(StoreError::Conflict)?;
            self.execute(store, &renew(0))?;
            self.has_started.store(true, Ordering::Relaxed);
            *cursor = Some(Cursor { renewed: (Instant::now(), snapshot.oldest), snapshot, era });
            return Ok(Changed::Anything);
        };
        let mut renewed = earlier.renewed;
        if renewed.0.elapsed() > RENEWAL_PERIOD {
            self.execute(store, &renew(renewed.1))?;
            renewed = (Instant::now(), snapshot.oldest);
        }
        *cursor = Some(Cursor { snapshot, era, renewed });
        let is_whole = era == earlier.era && horizon <= earlier.snapshot.oldest;
        Ok(keys.filter(|_| is_whole).map_or(Changed::Anything, |keys| Changed::at_most(most, keys)))
    }

    fn begin<'s>(&'s self, store: &'s Postgres) -> StoreResult<PostgresTransaction<'s>> {
        store.transaction_from(&self.connection, Mode::ReadCommitted)
    }

    fn read(&self, store: &Postgres, since: &Snapshot, limit: usize) -> StoreResult<Option<Reading>> {
        Ok(self
            .begin(store)?
            .read(Query::Changes, &[&since.next, &since.running, &(limit as i64)], reading)?
            .pop())
    }

    /// The statements end in a `COMMIT`.
    fn execute(&self, store: &Postgres, statements: &str) -> StoreResult<()> {
        let mut transaction = self.begin(store)?;
        transaction.run(async |client| Ok(client.batch_execute(statements).await?))?;
        transaction.is_open = false;
        Ok(())
    }
}
