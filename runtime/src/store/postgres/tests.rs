//! The stores' suite on PostgreSQL, directly and through a pooler, and what it does to PostgreSQL's locks.

use rpcc_services::{PgBouncer, Postgres, Process};

use crate::store::tests::{limits, no_increment_is_lost, put, suite, write};
use crate::store::{Change, Location, StoreError};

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
