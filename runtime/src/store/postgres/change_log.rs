//! The log of changed keys, which a trigger writes for every writer, whatever its build.
//!
//! Transactions do not commit in the order of their numbers, so a reader's cursor is a snapshot: what is new to it is
//! what that snapshot could not see. Nobody calls `NOTIFY`, under whose lock all commits would take turns.
//!
//! The log is unlogged, and is written only while a server with watches holds a lease on it. After a crash, a failover
//! or the end of the lease it starts again under another epoch, which tells each reader that anything may have changed.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use tokio_postgres::Row;
use tokio_postgres::types::Type;

use super::query::Query;
use super::schema::TAKE_TURN;
use super::{Mode, Postgres, PostgresTransaction, PreparedConnection};
use crate::store::changes::is_watchable_sql;
use crate::store::pool::{Pool, lock};
use crate::store::{Changed, StoreError, StoreResult};

/// How often a reader renews the lease, and deletes what it had read by its last renewal.
const RENEWAL_PERIOD: Duration = Duration::from_secs(5);

const LEASE: &str = "now() + interval '10 minutes'";

/// The trigger reads the lease from a sequence, which is outside transactions and so causes no conflict.
const TELL_TRIGGER: &str = "PERFORM setval('rpcc_logged_until', date_part('epoch', now())::bigint + 11 * 60)";

/// A horizon in the future is one that a backup has brought from another cluster.
const IS_RUNNING: &str = "lease > now() AND horizon <= txid_snapshot_xmax(txid_current_snapshot())";

pub struct Follower {
    /// One of its own, so that it never waits behind steps.
    connection: Pool<PreparedConnection>,
    cursor: Mutex<Option<Cursor>>,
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
    keys: Vec<(String, Vec<u8>)>,
}

/// The statement that reads the log. It gives no row unless the log is running.
pub fn source() -> (String, Vec<Type>) {
    let text = format!(
        "SELECT txid_snapshot_xmin(seen), txid_snapshot_xmax(seen), ARRAY (SELECT txid_snapshot_xip(seen)),
            epoch, (SELECT max(xmin::text::bigint) FROM rpcc_format), horizon, spaces, keys
        FROM txid_current_snapshot() seen, rpcc_log, (
            SELECT coalesce(array_agg(space), '{{}}') spaces, coalesce(array_agg(key), '{{}}') keys FROM (
                SELECT space, key FROM rpcc_changes
                WHERE writer >= $1 AND writer < txid_snapshot_xmax(txid_current_snapshot())
                UNION ALL SELECT space, key FROM rpcc_changes WHERE writer = ANY ($2) LIMIT $3
            ) unseen
        ) changed WHERE {IS_RUNNING}"
    );
    (text, vec![Type::INT8, Type::INT8_ARRAY, Type::INT8])
}

/// Makes the log unless it is there, and starts it unless it is running. To make a trigger, and to truncate the log,
/// both wait for the writers that have not logged their changes.
fn start() -> String {
    let (new, old) = (is_watchable_sql("NEW"), is_watchable_sql("OLD"));
    format!(
        "{TAKE_TURN};
        DO $start$ BEGIN
            IF NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = 'rpcc_entries'::regclass AND tgname = 'rpcc_log_put')
            THEN
                DROP TABLE IF EXISTS rpcc_changes, rpcc_log;
                CREATE UNLOGGED TABLE rpcc_changes (writer bigint NOT NULL, space text NOT NULL, key bytea NOT NULL);
                CREATE INDEX ON rpcc_changes (writer);
                CREATE UNLOGGED TABLE rpcc_log (epoch bigint, horizon bigint, lease timestamptz);
                CREATE SEQUENCE IF NOT EXISTS rpcc_logged_until;
                CREATE OR REPLACE FUNCTION rpcc_log_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                    INSERT INTO rpcc_changes
                    SELECT txid_current(), coalesce(NEW.space, OLD.space), coalesce(NEW.key, OLD.key)
                    WHERE pg_sequence_last_value('rpcc_logged_until') > date_part('epoch', clock_timestamp());
                    RETURN NULL;
                END $$;
                CREATE TRIGGER rpcc_log_put AFTER INSERT OR UPDATE ON rpcc_entries
                FOR EACH ROW WHEN ({new}) EXECUTE FUNCTION rpcc_log_change();
                DROP TRIGGER IF EXISTS rpcc_log_removal ON rpcc_entries;
                CREATE TRIGGER rpcc_log_removal AFTER DELETE ON rpcc_entries
                FOR EACH ROW WHEN ({old}) EXECUTE FUNCTION rpcc_log_change();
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

fn renew(horizon: i64) -> String {
    format!(
        "DO $$ BEGIN
            UPDATE rpcc_log SET lease = {LEASE}, horizon = greatest(horizon, {horizon}) WHERE {IS_RUNNING};
            IF FOUND THEN {TELL_TRIGGER}; DELETE FROM rpcc_changes WHERE writer < {horizon}; END IF;
        END $$; COMMIT"
    )
}

fn reading(row: &Row) -> StoreResult<Reading> {
    let (spaces, keys): (Vec<String>, Vec<Vec<u8>>) = (row.try_get(6)?, row.try_get(7)?);
    Ok(Reading {
        snapshot: Snapshot { oldest: row.try_get(0)?, next: row.try_get(1)?, running: row.try_get(2)? },
        era: (row.try_get(3)?, row.try_get(4)?),
        horizon: row.try_get(5)?,
        keys: spaces.into_iter().zip(keys).collect(),
    })
}

impl Follower {
    pub fn new() -> Follower {
        Follower { connection: Pool::new(1), cursor: Mutex::default() }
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
        Ok(if is_whole { Changed::at_most(most, keys) } else { Changed::Anything })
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
