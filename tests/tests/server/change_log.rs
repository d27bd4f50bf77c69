//! A watch hears of every commit, whoever has made it and whatever fails meanwhile.

use std::process::Command;
use std::sync::LazyLock;

use rpcc_services::{Nginx, PgBouncer, Postgres, Process, Server, wait_until};

use crate::support::{Built, Database, metric, replace};
use crate::watches::{
    SOURCE, Sentinel, WATCHED, only_what_was_read_wakes_a_watch, put, wait_for_metric, watcher,
};

/// The same stores, in a build that knows nothing of watches.
static UNWATCHED: LazyLock<Built> = LazyLock::new(|| {
    let stores = SOURCE.lines().filter(|line| line.starts_with("store ")).collect::<String>();
    Built::new(&format!("{stores} main = (\\server: _. Table.put 1 \"unwatched\" notes) ()"))
});

fn replica(url: &str) -> Server {
    WATCHED.serve(&["--metrics", "--store", url])
}

/// The key of `notes` in SQL, for a number below 256.
fn key_sql(database: &Database, key: u8) -> String {
    match database {
        Database::Sqlite(_) => format!("x'80000000000000{key:02x}'"),
        Database::Postgres(_) => format!("'\\x80000000000000{key:02x}'"),
    }
}

fn removal(database: &Database, key: u8) -> String {
    format!("DELETE FROM rpcc_entries WHERE space = 'notes' AND key = {}", key_sql(database, key))
}

fn every_kind_of_writer_wakes_a_watch(url: &str) {
    // It has started before there was a log.
    let unwatched = UNWATCHED.serve(&["--store", url]);
    let server = replica(url);
    only_what_was_read_wakes_a_watch(&server, &replica(url));
    let client = watcher(&server, &["note", "1"]);
    UNWATCHED.ask(&unwatched, &[]);
    client.wait_for_out("Some \"unwatched\"");

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, r#"{"notes": [[1, "imported"]]}"#).unwrap();
    UNWATCHED.server_ends(&["--store", url, "--import", file.path().to_str().unwrap()]).success();
    client.wait_for_out("Some \"imported\"");
}

#[test]
fn a_program_without_watches_has_neither_their_code_nor_a_log() {
    for (tier, text) in [("server", "the client has too many watches"), ("client", "function is too large")] {
        let has = |built: &Built| {
            String::from_utf8_lossy(&std::fs::read(built.0.join(tier)).unwrap()).contains(text)
        };
        assert_eq!((has(&WATCHED), has(&UNWATCHED)), (true, false), "{tier}");
    }
    let database = Database::sqlite();
    let Database::Sqlite(folder) = &database else { unreachable!() };
    for (built, is_logged) in [(&UNWATCHED, false), (&WATCHED, true)] {
        let server = built.serve(&["--store", &database.url()]);
        server.signal("TERM");
        server.finish().success();
        let file = std::fs::read(folder.path().join("store.sqlite")).unwrap();
        assert_eq!(String::from_utf8_lossy(&file).contains("rpcc_changes"), is_logged);
    }
}

#[test]
fn on_sqlite_every_kind_of_writer_wakes_a_watch() {
    let database = Database::sqlite();
    every_kind_of_writer_wakes_a_watch(&database.url());
}

#[test]
#[ignore = "needs openssl, PostgreSQL and PgBouncer"]
fn on_postgres_every_kind_of_writer_wakes_a_watch_also_through_a_pooler() {
    let database = Postgres::start();
    every_kind_of_writer_wakes_a_watch(&database.url());
    database.query("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
    every_kind_of_writer_wakes_a_watch(&PgBouncer::start(&database).url());
}

#[test]
fn a_migration_sends_watchers_from_the_earlier_build_to_the_later() {
    const EARLIER: &str = "store level : Ref {server} Int = ref 1;
        current : Unit -server-> String = \\_. show !level;
        main = Stream.each println (Live.watch current)";
    let migration = "Ref {server} (List Int) = ref []; migrate level : Ref {server} Int = \\old. [old];";
    let (earlier, later) =
        (Built::new(EARLIER), Built::edited(EARLIER, &[("Ref {server} Int = ref 1;", migration)]));
    let database = Database::sqlite();
    let flags = ["--metrics", "--store", &database.url()];
    let server = earlier.serve(&flags);
    let client = earlier.start(&server.url(), &[]);
    client.wait_for_out("1\n");
    drop(later.serve(&flags));
    wait_for_metric(&server, "watch_connections", 0);
    let _server = replace(server, &mut later.server_command(&flags));
    client.wait_for_out("1\n[1]\n");
}

#[test]
#[ignore = "needs sqlite3"]
fn on_sqlite_the_log_stays_short_and_a_reader_that_falls_behind_loses_nothing() {
    let database = Database::sqlite();
    let server = replica(&database.url());
    put(&server, 1, "one");
    let client = watcher(&server, &["note", "1"]);
    database.sql(&removal(&database, 1)).success();
    client.wait_for_out("Some \"one\"\nNone\n");

    put(&server, 1, "two");
    client.wait_for_out("Some \"two\"");
    let flood = "INSERT INTO rpcc_entries SELECT 'other', CAST (value AS BLOB), x'', NULL FROM generate_series(1, 20000)";
    database.sql(&format!("BEGIN; {}; {flood}; COMMIT", removal(&database, 1))).success();
    client.wait_for_out("Some \"two\"\nNone\n");
    assert_eq!(database.sql("SELECT count(*) < 18000 FROM rpcc_changes").success(), "1\n");
}

#[test]
#[ignore = "needs openssl and PostgreSQL"]
fn on_postgres_a_late_commit_of_an_early_transaction_is_seen_and_the_log_cleans_itself() {
    let database = Database::postgres();
    let Database::Postgres(postgres) = &database else { unreachable!() };
    let server = replica(&database.url());
    put(&server, 1, "one");
    let (client, mut sentinel) = (watcher(&server, &["note", "1"]), Sentinel::new(&server));
    let slow = Process::spawn(&mut database.shell());
    slow.type_line(&format!("BEGIN; {};", removal(&database, 1)));
    slow.wait_for_out("DELETE 1");
    sentinel.pass(&server);
    sentinel.pass(&server);
    slow.type_line("COMMIT;");
    client.wait_for_out("Some \"one\"\nNone\n");
    assert_eq!(metric(&server, "watch_reruns_total"), 3);
    let is_logged_once = "SELECT count(*) = count(DISTINCT writer) FROM rpcc_changes";
    WATCHED.ask(&server, &["fill", "500"]);
    assert_eq!(postgres.query(is_logged_once), "t");
    wait_until("the log is empty", || postgres.query("SELECT count(*) FROM rpcc_changes") == "0");
    assert_eq!(metric(&server, "watch_reruns_total"), 3);

    // Once the lease is over, nothing is logged. A server that wakes up after that misses no change.
    server.signal("STOP");
    postgres.query("UPDATE rpcc_log SET lease = now(); SELECT setval('rpcc_logged_until', 1)");
    UNWATCHED.ask(&UNWATCHED.serve(&["--store", &database.url()]), &[]);
    assert_eq!(postgres.query("SELECT count(*) FROM rpcc_changes"), "0");
    server.signal("CONT");
    client.wait_for_out("None\nSome \"unwatched\"\n");
    sentinel.pass(&server);

    // A commit with too many keys to log.
    let last = watcher(&server, &["note", "9999"]);
    WATCHED.ask(&server, &["fill", "9000"]);
    last.wait_for_out("None\nSome \"filled\"\n");
}

/// The total and the number of moves in each line that a watcher of the bank has printed.
fn states(client: &Process) -> Vec<(u64, u64)> {
    let state = |line: &str| {
        let (total, moves) = line.strip_prefix('(')?.strip_suffix(')')?.split_once(", ")?;
        Some((total.parse().ok()?, moves.parse().ok()?))
    };
    client.out().lines().filter_map(state).collect()
}

/// `RPCC_KILLS` sets the number of rounds, and `RPCC_SEED` the transfers and the victims.
fn transfers_are_seen_whole_and_in_order(database: &Database) {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (rounds, mut seed): (u64, u64) = (setting("RPCC_KILLS", 6), setting("RPCC_SEED", 1));
    let mut draw = || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        seed >> 33
    };
    let flags = ["--store", &database.url()];
    let mut replicas = Vec::from([(); 3].map(|()| WATCHED.serve(&flags)));
    let nginx = Nginx::start(&Vec::from_iter(replicas.iter().map(|replica| replica.port)));
    let through_nginx = format!("http://127.0.0.1:{}", nginx.port);
    let patient = |mut command: Command| Process::spawn(command.env("RPCC_RETRY_TIME", "60s"));
    let urls = replicas.iter().map(Server::url).chain(vec![through_nginx.clone(); 3]);
    let watchers: Vec<_> = urls.map(|url| patient(WATCHED.client_command(&url, &["bank"]))).collect();
    let folder = tempfile::tempdir().unwrap();
    let stop = folder.path().join("stop");
    let tellers = [(); 2].map(|()| {
        patient(
            WATCHED
                .client_command(&through_nginx, &["transfer", &draw().to_string(), stop.to_str().unwrap()]),
        )
    });

    let make_progress = || {
        let seen: Vec<_> = watchers.iter().map(|client| states(client).len()).collect();
        let has_moved = |(client, seen): (&Process, &usize)| states(client).len() > seen + 2;
        wait_until("every watcher sees transfers", || watchers.iter().zip(&seen).all(has_moved));
    };
    for round in 0..rounds {
        make_progress();
        match (database, round % 3) {
            (Database::Postgres(postgres), 1) => {
                // A look at the log ends in a rollback.
                let followers = "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
                    WHERE pid <> pg_backend_pid() AND (query = 'ROLLBACK' OR query LIKE '%rpcc_changes%')";
                wait_until("a reader of the log is cut off", || postgres.query(followers) != "0");
            }
            (Database::Postgres(postgres), 2) => {
                postgres.crash();
                postgres.resume();
            }
            _ => {
                let killed = replicas.remove(draw() as usize % 3);
                replicas.push(replace(killed, &mut WATCHED.server_command(&flags)));
            }
        }
    }
    make_progress();
    std::fs::write(&stop, "").unwrap();
    tellers.into_iter().for_each(|teller| _ = teller.finish().success());

    let last = WATCHED.ask(&replicas[0], &["total"]);
    for client in &watchers {
        client.wait_for_out(&last);
        let states = states(client);
        assert_eq!(
            (states.len(), client.out().lines().last()),
            (client.out().lines().count(), Some(&last[..]))
        );
        assert!(states.iter().all(|&(total, _)| total == 10_000), "{states:?}");
        assert!(states.is_sorted_by(|earlier, later| earlier.1 < later.1), "{states:?}");
    }
}

#[test]
#[ignore = "needs nginx and openssl"]
fn on_sqlite_transfers_are_seen_whole_and_in_order_while_replicas_are_killed() {
    transfers_are_seen_whole_and_in_order(&Database::sqlite());
}

#[test]
#[ignore = "needs nginx, openssl and PostgreSQL"]
fn on_postgres_transfers_are_seen_whole_and_in_order_while_everything_is_killed() {
    transfers_are_seen_whole_and_in_order(&Database::postgres());
}
