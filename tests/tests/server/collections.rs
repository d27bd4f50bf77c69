//! Vectors, hash maps and buffers as `store` bindings, which outlive the process that hashed their keys.

use std::sync::LazyLock;

use crate::support::{Built, Database};

static COLLECTIONS: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/collections.rl")));

/// No client sees a conflict as the result of its `Result.attempt`.
fn replicas_share_them_while_their_steps_conflict(database: &Database) {
    let replicas = [(); 2].map(|()| COLLECTIONS.serve(&["--store", &database.url()]));
    std::thread::scope(|scope| {
        for (replica, range) in replicas.iter().cycle().zip([["0", "20"], ["20", "40"], ["40", "60"]]) {
            scope.spawn(move || COLLECTIONS.ask(replica, &range));
        }
    });
    replicas.iter().for_each(|replica| assert_eq!(COLLECTIONS.ask(replica, &[]), "(30, True, 30)"));
}

#[test]
fn on_sqlite() {
    replicas_share_them_while_their_steps_conflict(&Database::sqlite());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn on_postgres() {
    replicas_share_them_while_their_steps_conflict(&Database::postgres());
}

/// The saved export has the keys' hashes, so this fails if the hash or the contents' types change.
#[test]
fn a_saved_export_is_imported_with_every_key_in_its_place() {
    let database = Database::sqlite();
    let export = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/server/collections.json");
    COLLECTIONS.server_ends(&["--store", &database.url(), "--import", export]).success();
    assert_eq!(COLLECTIONS.ask(&COLLECTIONS.serve(&["--store", &database.url()]), &[]), "(3, True, 3)");
}
