//! Schedules: a tick fires once among all replicas, and once after an outage.

use std::sync::LazyLock;
use std::time::Instant;

use rpcc_services::{Process, Server};
use tempfile::TempDir;

use crate::support::{Built, Database};

static TICKS: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/ticks.rl")));

fn replicas(rule: &str, store: &str) -> [Server; 3] {
    let start = || Server::start(TICKS.server_command(&["--store", store]).env("TICKS", rule));
    std::thread::scope(|scope| [(); 3].map(|()| scope.spawn(start)).map(|starting| starting.join().unwrap()))
}

fn no_tick_fires_twice(database: &Database) {
    let started = Instant::now();
    let replicas = replicas("50", &database.url());
    let count: u128 = TICKS.ask(&replicas[0], &["20"]).parse().unwrap();
    assert!(count <= started.elapsed().as_millis() / 50, "{count} in {:?}", started.elapsed());
}

#[test]
fn no_tick_fires_twice_on_sqlite() {
    no_tick_fires_twice(&Database::sqlite());
}

#[test]
#[ignore = "needs openssl and PostgreSQL"]
fn no_tick_fires_twice_on_postgres() {
    no_tick_fires_twice(&Database::postgres());
}

#[test]
fn a_first_start_fires_nothing_and_an_outage_of_decades_fires_once() {
    for rule in ["31536000000", "0 0 29 2 *"] {
        let (database, folder) = (Database::sqlite(), TempDir::new().unwrap());
        // A replica that stops has ended the jobs that it had begun.
        let count_after_stopping = |replicas: [Server; 3]| {
            replicas.iter().for_each(|replica| replica.signal("TERM"));
            replicas.into_iter().for_each(|replica| _ = replica.finish().success());
            TICKS.ask(&self::replicas(rule, &database.url())[0], &[])
        };
        assert_eq!(count_after_stopping(replicas(rule, &database.url())), "0");
        let file = folder.path().join("last.json");
        std::fs::write(&file, r#"{"clock": [[null, 0]]}"#).unwrap();
        TICKS.server_ends(&["--store", &database.url(), "--import", file.to_str().unwrap()]).success();
        let replicas = replicas(rule, &database.url());
        TICKS.ask(&replicas[0], &["1"]);
        assert_eq!(count_after_stopping(replicas), "1");
    }
}

#[test]
fn both_kinds_tick_in_memory_and_in_the_evaluator() {
    for (rule, least) in [("10", "3"), ("* * * * * *", "1")] {
        let server = Server::start(TICKS.server_command(&[]).env("TICKS", rule));
        let mut command = rpcc_tests::rpcc!();
        command.arg("eval").arg(TICKS.0.join("main.rl")).args(["--", least]).env("TICKS", rule);
        for count in [rpcc_tests::succeed(&mut command), TICKS.ask(&server, &[least])] {
            assert!(count.trim().parse::<u32>().unwrap() >= least.parse().unwrap());
        }
    }
}

#[test]
fn a_schedule_that_nothing_names_draws_no_warning() {
    let seen = rpcc_tests::run(rpcc_tests::rpcc!().arg("check").arg(TICKS.0.join("main.rl")), b"");
    assert_eq!((seen.status, &*seen.stderr), (Some(0), ""));
}

#[test]
fn a_server_with_a_rule_that_is_not_valid_refuses_to_start() {
    let cases = [
        ("0", "at least one millisecond"),
        ("0 25 * * *", "is not a cron expression"),
        ("0 0 30 2 *", "no date matches"),
    ];
    for (rule, wanted) in cases {
        let ended = Process::spawn(TICKS.server_command(&[]).env("TICKS", rule)).finish();
        ended.assert_failure(1, wanted);
        assert!(ended.err.contains("`clock`") && ended.err.contains("main.rl:"), "{}", ended.err);
    }
}
