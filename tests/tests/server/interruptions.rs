//! Conversions and index builds that are killed or meet a full disk, while a replica of the earlier build takes writes.

use std::process::Command;
use std::time::Duration;

use rpcc_services::{Process, Server, run, wait_until};

use crate::disks::SmallDisk;
use crate::migrations::{INDEXED, MIGRATING, PEOPLE, filled};
use crate::support::{Built, Database};

/// How many rows there are, and how many times the work is killed. `RPCC_MIGRATION_SCALE` multiplies both.
fn sizes() -> (usize, usize) {
    let scale = std::env::var("RPCC_MIGRATION_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (3000 * scale, 4 * scale)
}

/// Clients that write to a replica of the earlier build for as long as they live.
struct Writers(Vec<Process>);

impl Writers {
    fn start(old: &Server) -> Writers {
        let start = |name| {
            Process::spawn(PEOPLE.client_command(&old.url(), &["write", name]).env("RPCC_RETRY_TIME", "1ms"))
        };
        let writers = Writers(vec![start("a"), start("w")]);
        writers.wait_for_more();
        writers
    }

    fn acknowledged(&self) -> Vec<String> {
        let whole_lines = |out: String| {
            Vec::from_iter(
                out.split_inclusive('\n').filter_map(|line| Some(line.strip_suffix('\n')?.to_owned())),
            )
        };
        self.0.iter().flat_map(|writer| whole_lines(writer.out())).collect()
    }

    fn wait_for_more(&self) {
        let before = self.acknowledged().len();
        wait_until("the earlier build takes writes", || self.acknowledged().len() > before + 5);
    }

    /// Checks that the store has each of these writes and each of the first rows, converted or indexed.
    fn assert_all_kept(self, built: &Built, server: &Server, export: &mut Command, rows: usize) {
        let mut wanted = self.acknowledged();
        drop(self);
        wanted.extend((0..rows).map(|n| format!("user {n}")));
        let exported: serde_json::Value = serde_json::from_str(&run(export.args(["--export", "-"]))).unwrap();
        let users = exported["users"].as_array().unwrap();
        let keys = std::collections::BTreeSet::from_iter(users.iter().map(|row| row[0].as_str().unwrap()));
        assert_eq!(wanted.iter().find(|key| !keys.contains(key.as_str())), None);
        if std::ptr::eq(built, &*INDEXED) {
            assert_eq!(built.ask(server, &["count"]), format!("({0}, {0})", users.len()));
        } else {
            assert!(users.iter().all(|row| row[1]["admin"] == true));
        }
    }
}

fn kills_lose_no_write(database: &Database, built: &Built) {
    let ((rows, kills), flags) = (sizes(), ["--store", &database.url()]);
    let old = filled(database, rows);
    let writers = Writers::start(&old);
    let progress = || database.sql("SELECT value FROM rpcc_entries WHERE space = '#migration'").out;
    // Plain SQL stands for a server of the first release.
    let plain_write = || database.sql("UPDATE rpcc_entries SET expires = NULL WHERE space = 'users'").err;
    let kill_after_a_batch = || {
        let server = Process::spawn(&mut built.server_command(&flags));
        server.wait_for_err(" of ");
        let before = progress();
        wait_until("a batch is written", || progress() != before);
        server.err()
    };

    kill_after_a_batch();
    old.get("/health").assert_is(503, "`users` cannot be written while another build's migration");
    assert!(plain_write().contains("the type of a store has changed"));
    assert!(PEOPLE.ask(&old, &["get", "user 1"]).starts_with("Some"));
    let restarted = PEOPLE.serve(&flags);
    assert!(restarted.err().contains("giving up a migration") && plain_write().is_empty());
    writers.wait_for_more();

    assert!(kill_after_a_batch().contains(": 0 of "));
    assert!(!kill_after_a_batch().contains(": 0 of "));
    let mut seed = 17_u64;
    for _ in 0..kills {
        let _server = Process::spawn(&mut built.server_command(&flags));
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        // The moment of the kill is the input of this test.
        std::thread::sleep(Duration::from_millis((seed >> 33) % 600));
    }
    let server = built.serve(&flags);
    assert!(plain_write().contains("the type of a store has changed") && progress().is_empty());
    writers.assert_all_kept(built, &server, &mut built.server_command(&flags), rows);
}

#[test]
#[ignore = "needs sqlite3"]
fn kills_on_sqlite_from_the_first_format() {
    for built in [&MIGRATING, &INDEXED] {
        let database = Database::sqlite();
        std::fs::write(database.url().trim_start_matches("sqlite:"), include_bytes!("format1.sqlite"))
            .unwrap();
        kills_lose_no_write(&database, built);
        assert!(built.ask(&built.serve(&["--store", &database.url()]), &["get", "ada"]).contains("age = 36"));
        let format = if std::ptr::eq(built, &INDEXED) { "2\n" } else { "1\n" };
        assert_eq!(database.sql("SELECT max(version) FROM rpcc_format").success(), format);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn kills_on_postgres() {
    let database = Database::postgres();
    for built in [&MIGRATING, &INDEXED] {
        kills_lose_no_write(&database, built);
        database.sql("DROP TABLE rpcc_entries, rpcc_format").success();
    }
}

#[test]
#[ignore = "needs sqlite3"]
fn work_starts_afresh_if_its_fence_was_taken_away() {
    let database = Database::sqlite();
    let flags = ["--store", &database.url()];
    drop(filled(&database, sizes().0));
    let staged = "SELECT count(*) > 0 FROM rpcc_entries WHERE space = '#next/users'";
    let server = Process::spawn(&mut MIGRATING.server_command(&flags));
    wait_until("a batch is written", || database.sql(staged).out == "1\n");
    drop(server);
    let first = "(SELECT min(key) FROM rpcc_entries WHERE space = 'users')";
    database.sql(&format!("DELETE FROM rpcc_entries WHERE space = '#fences'; DELETE FROM rpcc_entries WHERE key = {first} AND space = 'users'")).success();
    assert_eq!(MIGRATING.ask(&MIGRATING.serve(&flags), &["get", "user 0"]), "None");
}

/// `command` is that of a server on the disk's database.
fn a_full_disk_loses_no_write(disk: &SmallDisk, command: impl Fn(&Built) -> Command, built: &Built) {
    const ROWS: usize = 3000;
    let old = Server::start(&mut command(&PEOPLE));
    PEOPLE.ask(&old, &["fill", &ROWS.to_string()]);
    // More than the room that the database may have to spare in its own files.
    PEOPLE.ask(&old, &["large", "60"]);
    let writers = Writers::start(&old);
    let server = Process::spawn(&mut command(built));
    server.wait_for_err(": 0 of ");
    server.signal("STOP");
    disk.fill();
    server.signal("CONT");
    server.wait_for_err("its disk is full");
    server.finish().assert_failure(1, "cannot use the store");
    disk.clear();
    // If there was no room even to lift the fence, a start does that.
    let _restarted = Server::start(&mut command(&PEOPLE));
    writers.wait_for_more();
    writers.assert_all_kept(built, &Server::start(&mut command(built)), &mut command(built), ROWS);
}

#[test]
#[ignore = "needs unshare and nsenter"]
fn a_full_disk_on_sqlite() {
    for built in [&MIGRATING, &INDEXED] {
        let disk = SmallDisk::held_by(Command::new("unshare"), "96m");
        a_full_disk_loses_no_write(&disk, |built| disk.enter(built.server_command(&[])), built);
    }
}

#[test]
#[ignore = "needs PostgreSQL and unshare"]
fn a_full_disk_on_postgres() {
    let postgres = rpcc_services::Postgres::start();
    let disk = SmallDisk::held_by(postgres.command("unshare"), "32m");
    run(postgres.command("mkdir").arg(disk.file("tables")));
    postgres.query(&format!("CREATE TABLESPACE small LOCATION '{}'", disk.file("tables").display()));
    postgres.query("ALTER ROLE rpcc SET default_tablespace = small");
    for built in [&MIGRATING, &INDEXED] {
        a_full_disk_loses_no_write(&disk, |built| built.server_command(&["--store", &postgres.url()]), built);
        postgres.query("DROP TABLE rpcc_entries, rpcc_format");
    }
}
