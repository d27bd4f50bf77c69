//! The stores' suite on PostgreSQL, directly and through a pooler, and what it does to PostgreSQL's locks.

use rpcc_services::{PgBouncer, Postgres, Process};

use super::guesses::CONVINCING;
use crate::store::tests::{limits, no_increment_is_lost, put, suite, write};
use crate::store::{Change, Changes, Location, StoreError};

#[test]
#[ignore = "needs PostgreSQL and PgBouncer"]
fn the_suite_passes_through_a_pooler_and_leaves_nothing_in_its_sessions() {
    let database = Postgres::start();
    let pooler = PgBouncer::start(&database);
    suite(&Location::Postgres(pooler.url()));
    let left = "SELECT count(*), current_setting('enable_seqscan') FROM pg_prepared_statements";
    let mut psql = database.psql();
    assert_eq!(rpcc_services::run(psql.args(["--dbname", &pooler.url(), "-c", left])), "0|on\n");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_direct_connection_prepares_its_statements() {
    let database = Postgres::start();
    let connector = super::Connector::new(&database.url(), &limits(&[])).unwrap();
    assert_eq!(connector.connect().unwrap().local_settings, None);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_suite_passes() {
    let database = Postgres::start();
    suite(&Location::Postgres(database.url()));
}

/// Holds a lock on the entries until it is dropped.
fn lock_entries(database: &Postgres, mode: &str) -> Process {
    let psql = Process::spawn(&mut database.psql());
    psql.type_line(&format!("BEGIN; LOCK rpcc_entries IN {mode} MODE; SELECT 'locked';"));
    psql.wait_for_out("locked");
    psql
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_lock_of_a_vacuum_holds_up_no_transaction() {
    let database = Postgres::start();
    let store = &*Location::Postgres(database.url()).open(&limits(&[])).unwrap();
    let _vacuum = lock_entries(&database, "SHARE UPDATE EXCLUSIVE");
    no_increment_is_lost(store);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_statement_that_has_been_given_up_does_not_wait_on_in_the_database() {
    let database = Postgres::start();
    let store = &*Location::Postgres(database.url()).open(&limits(&["--max-store-wait", "500ms"])).unwrap();
    let _lock = lock_entries(&database, "EXCLUSIVE");
    assert_eq!(write(store, "late", b"", put(b"")), Err(StoreError::Busy));
    assert_eq!(database.query("SELECT count(*) FROM pg_locks WHERE NOT granted"), "0");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn removals_read_no_other_rows_even_in_a_small_table() {
    let database = Postgres::start();
    let store = &*Location::Postgres(database.url()).open(&limits(&[])).unwrap();
    write(store, "small", b"a", put(b"")).unwrap();
    database.query("ANALYZE");
    // The locks on what a transaction has read last for as long as an older one is open.
    let older = Process::spawn(&mut database.psql());
    older.type_line("BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT 'begun';");
    older.wait_for_out("begun");
    let removals = [b"x", b"y"].map(|key| (("small", key.to_vec()), Change::Remove));
    store.begin(false).unwrap().commit(removals.into()).unwrap();
    assert_eq!(database.query("SELECT DISTINCT locktype FROM pg_locks WHERE mode = 'SIReadLock'"), "page");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn reads_under_a_wrong_guess_still_count_in_their_transaction() {
    let database = Postgres::start();
    let store = &*Location::Postgres(database.url()).open(&limits(&[])).unwrap();
    let change = || Changes::from([(("other", Vec::new()), put(b""))]);
    let sessions = "SELECT count(*) FROM pg_stat_activity WHERE state = 'idle in transaction'";
    // The space, whether a scan follows the first read, and how many transactions are then open.
    for (space, scans, open) in [("once", false, "0"), ("twice", true, "1")] {
        let start = || {
            let mut transaction = store.begin(false).unwrap();
            transaction.get(space, b"a").unwrap();
            if scans {
                transaction.scan(space, b"b", None).unwrap();
            }
            transaction
        };
        let guessing = || {
            (0..CONVINCING).for_each(|_| start().commit(Changes::new()).unwrap());
            let transaction = start();
            assert_eq!(database.query(sessions), open);
            assert_eq!(database.query("SELECT count(*) FROM pg_locks WHERE mode = 'SIReadLock'"), "0");
            transaction
        };
        assert_eq!(guessing().commit(change()), Ok(()));
        let writer = guessing();
        write(store, space, if scans { b"c" } else { b"a" }, put(b"1")).unwrap();
        assert_eq!(writer.commit(change()), Err(StoreError::Conflict));
        let mut reader = guessing();
        write(store, space, b"a", put(b"2")).unwrap();
        // It keeps its snapshot, if it has one.
        assert_eq!(reader.get(space, b"a"), if scans { Ok(None) } else { Err(StoreError::Conflict) });
    }
}
