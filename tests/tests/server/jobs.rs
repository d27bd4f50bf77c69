//! Queues: a job's writes happen once, whatever fails, stops or dies.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use rpcc_services::{Outside, Process, Server, wait_until};
use tempfile::TempDir;

use crate::support::{Built, Database, metric, replace};

static JOBS: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/jobs.rl")));

fn serve(flags: &[&str]) -> Server {
    JOBS.serve(&[&["--allow-outbound", "127.0.0.1", "--metrics", "--job-delay", "1ms"], flags].concat())
}

/// The ledger and the failed jobs, once the queue is empty.
fn drained(server: &Server) -> String {
    JOBS.ask(server, &["drain"])
}

fn tries(server: &Server) -> [u64; 3] {
    let count =
        |outcome| metric(server, &format!("job_tries_total{{queue=\"tasks\",outcome=\"{outcome}\"}}"));
    ["done", "retried", "failed"].map(count)
}

fn depths(server: &Server) -> [u64; 3] {
    ["waiting", "running", "failed"]
        .map(|state| metric(server, &format!("queue_jobs{{queue=\"tasks\",state=\"{state}\"}}")))
}

fn keys(outside: &Outside) -> Vec<String> {
    outside.calls().iter().map(|call| call.key().to_owned()).collect()
}

#[test]
fn a_job_is_part_of_its_transaction_and_waits_until_it_is_due() {
    let modes: [&[&str]; 4] =
        [&["run"], &["run", "--dispatch", "dynamic", "-O0"], &["eval"], &["eval", "--stage", "mono"]];
    for mode in modes {
        let mut command = rpcc_tests::rpcc!();
        command.args(mode).arg(JOBS.0.join("main.rl")).args(["--", "tour"]).env("RPCC_GC_STRESS", "1");
        let seen = rpcc_tests::run(&mut command, b"");
        let expected = "Err \"undone\"\n([(0, 1), (1, 1), (2, 1), (11, 1), (13, 1)], True)\n";
        assert_eq!(seen.stdout, expected, "{mode:?}: {}", seen.stderr);
        // The last five are due when the client ends.
        assert_eq!(seen.stderr.matches("[server] link").count(), 8, "{mode:?}: {}", seen.stderr);
    }
}

#[test]
fn a_job_that_fails_is_tried_ten_more_times_and_then_kept() {
    let server = serve(&[]);
    JOBS.ask(&server, &["broken"]);
    assert_eq!(drained(&server), r#"([], [(Broken 2, "hunter2")])"#);
    server.wait_for_err("try=11 next=none");
    assert_eq!((tries(&server), depths(&server)), ([0, 10, 1], [0, 0, 1]));
    assert!(server.out() == "trying\n".repeat(11) && !server.err().contains("hunter2"), "{}", server.err());
    JOBS.ask(&server, &["retry"]);
    assert_eq!(drained(&server), "([(2, 1)], [])");
}

#[test]
fn a_job_that_never_ends_meets_the_limit_of_a_step_and_holds_up_no_other() {
    let server = serve(&["--max-step-time", "300ms", "--job-retries", "0"]);
    JOBS.ask(&server, &["spin"]);
    JOBS.ask(&server, &["count", "5", "6"]);
    assert!(drained(&server).starts_with(r#"([(5, 1)], [(Spin, "the server step ran out of time"#));
}

#[test]
fn each_try_starts_again_and_sends_under_the_same_keys() {
    let (outside, server) = (Outside::start(), serve(&["--job-retries", "1"]));
    let url = outside.url("/status/500");
    JOBS.ask(&server, &["call", &url]);
    assert_eq!(drained(&server), format!(r#"([(1, 2)], [(Call "{url}", "refused")])"#));

    let evaluated = Outside::start();
    let mut command = rpcc_tests::rpcc!();
    command.arg("eval").arg(JOBS.0.join("main.rl")).args([
        "--",
        "callFor",
        &evaluated.url("/reset"),
        "600000",
    ]);
    let evaluator = Process::spawn(&mut command);
    evaluator.wait_for_err("error in try 2 of a job of `tasks`: refused");
    for keys in [keys(&outside), keys(&evaluated)] {
        assert!(keys[0] != keys[1] && keys[..2] == keys[2..4], "{keys:?}");
    }
}

#[test]
fn a_watch_sees_a_job_end_and_may_not_call_out() {
    let (outside, server, mut evaluator) = (Outside::start(), serve(&[]), rpcc_tests::rpcc!());
    let arguments = ["watch", &outside.url("/")];
    evaluator.arg("eval").arg(JOBS.0.join("main.rl")).arg("--").args(arguments);
    for seen in [JOBS.run(&server, &arguments).success(), rpcc_tests::succeed(&mut evaluator)] {
        assert_eq!(
            seen,
            "Err \"a watched function may not call the client or send a request\"\n(Some 0, [(1, 1)])\n"
        );
    }
    assert!(outside.calls().is_empty());
}

#[test]
fn only_so_many_jobs_run_at_once() {
    let (outside, server) = (Outside::start(), serve(&["--max-jobs", "2"]));
    (0..3).for_each(|_| _ = JOBS.ask(&server, &["call", &outside.url("/held")]));
    outside.wait_for(2);
    assert_eq!((depths(&server), JOBS.ask(&server, &["size"])), ([1, 2, 0], "3".to_owned()));
    assert!(!server.get("/metrics").text().contains("rpcc_queue_age_seconds{queue=\"tasks\"} 0\n"));
    outside.open();
    assert_eq!(drained(&server), "([(1, 3), (2, 3)], [])");
    assert_eq!(keys(&outside).into_iter().collect::<BTreeSet<_>>().len(), 6);
}

#[test]
#[ignore = "needs sqlite3"]
fn a_silent_replicas_job_is_taken_over_as_a_try_and_that_replica_cannot_end_it() {
    let (outside, database) = (Outside::start(), Database::sqlite());
    let flags = ["--store", &database.url(), "--job-lease", "1s"];
    let first = serve(&flags);
    JOBS.ask(&first, &["call", &outside.url("/held")]);
    outside.wait_for(1);
    let second = serve(&flags);
    // A replica that is stopped within a commit would hold the file's lock, so the test takes that lock first.
    let shell = Process::spawn(&mut database.shell());
    shell.type_line("BEGIN IMMEDIATE; SELECT 'locked';");
    shell.wait_for_out("locked");
    first.signal("STOP");
    shell.finish().success();
    second.wait_for_err("--job-lease");
    outside.wait_for(2);
    first.signal("CONT");
    outside.open();
    assert_eq!(drained(&second), "([(1, 2), (2, 1)], [])");
    let keys = keys(&outside);
    assert!(keys.len() == 3 && keys[0] == keys[1], "{keys:?}");
}

#[test]
fn on_sigterm_a_job_ends_or_is_handed_back_without_a_try() {
    let database = Database::sqlite();
    let flags = ["--store", &database.url(), "--job-retries", "0", "--job-lease"];
    let (quick, slow) = (Outside::start(), Outside::start());
    let patient = serve(&[&flags[..], &["3m"]].concat());
    JOBS.ask(&patient, &["call", &quick.url("/held")]);
    quick.wait_for(1);
    patient.signal("TERM");
    wait_until("it takes no more", || patient.get("/health").status == 503);
    quick.open();
    patient.finish().success();

    let hasty = serve(&[&flags[..], &["1s"]].concat());
    assert_eq!(drained(&hasty), "([(1, 1), (2, 1)], [])");
    JOBS.ask(&hasty, &["call", &slow.url("/held")]);
    slow.wait_for(1);
    hasty.signal("TERM");
    hasty.finish().success();
    slow.open();
    assert_eq!(drained(&serve(&[&flags[..], &["3m"]].concat())), "([(1, 3), (2, 2)], [])");
}

#[test]
fn a_fenced_replica_starts_no_job() {
    let source = r"store sent : Table Int Int;
        store mails : Queue String = Queue.worker (\url. do { let _ = Http.get url; Table.put 1 1 sent });
        main = List.each (\url. (\server: _. Queue.add url mails) ()) (Sys.args ())";
    let index = r"store _byValue : Index Int Int Int = Index.on sent (\_ n. [n]);";
    let (plain, indexed) = (Built::new(source), Built::new(&format!("{index}\n{source}")));
    let (outside, database) = (Outside::start(), Database::sqlite());
    let flags = ["--store", &database.url(), "--allow-outbound", "127.0.0.1"];
    let fenced = plain.serve(&flags);
    drop(indexed.serve(&flags));
    plain.ask(&fenced, &[&outside.url("/")]);
    fenced.wait_for_err("cannot run the jobs of `mails`");
    assert!(outside.calls().is_empty());
    let _without_the_index = plain.serve(&flags);
    outside.wait_for(1);
}

#[test]
fn waiting_and_failed_jobs_are_exported_and_imported() {
    let (folder, from, to) = (TempDir::new().unwrap(), Database::sqlite(), Database::sqlite());
    let file = folder.path().join("data.json").display().to_string();
    let server = serve(&["--store", &from.url(), "--job-retries", "0"]);
    JOBS.ask(&server, &["broken"]);
    drained(&server);
    JOBS.ask(&server, &["later", "7"]);
    JOBS.server_ends(&["--store", &from.url(), "--export", &file]).success();
    JOBS.server_ends(&["--store", &to.url(), "--import", &file]).success();
    let server = serve(&["--store", &to.url()]);
    assert_eq!(depths(&server), [1, 0, 1]);
    JOBS.ask(&server, &["retry"]);
    wait_until("the failed job has run", || JOBS.ask(&server, &["tally"]) == "(1, 1)");
    assert_eq!(depths(&server), [1, 0, 0]);
}

/// `RPCC_JOBS` sets how many.
fn each_job_writes_once_on_three_replicas_that_die(database: &Database) {
    const ROUNDS: usize = 8;
    let jobs = std::env::var("RPCC_JOBS").map_or(400, |count| count.parse().unwrap());
    let flags = ["--store", &database.url(), "--job-lease", "2s", "--job-delay", "10ms"];
    let mut replicas: Vec<_> = (0..3).map(|_| JOBS.serve(&flags)).collect();
    let ask = |server: &Server, arguments: &[&str]| {
        Process::spawn(JOBS.client_command(&server.url(), arguments).env("RPCC_RETRY_TIME", "60s"))
            .finish()
            .success()
    };
    for round in 0..ROUNDS {
        let [from, below] = [round, round + 1].map(|part| (jobs * part / ROUNDS).to_string());
        ask(&replicas[0], &["count", &from, &below]);
        let before = ask(&replicas[1], &["size"]);
        wait_until("some jobs have run", || before == "0\n" || ask(&replicas[1], &["size"]) != before);
        let killed = replicas.remove(0);
        replicas.push(replace(killed, &mut JOBS.server_command(&flags)));
        if let (Database::Postgres(postgres), 2 | 5) = (database, round) {
            postgres.crash();
            postgres.resume();
        }
    }
    assert!(ask(&replicas[0], &["drain"]).ends_with("], [])\n"));
    assert_eq!(ask(&replicas[0], &["tally"]), format!("({jobs}, {jobs})\n"));
}

#[test]
fn killed_replicas_on_sqlite() {
    each_job_writes_once_on_three_replicas_that_die(&Database::sqlite());
}

#[test]
#[ignore = "needs openssl and PostgreSQL"]
fn killed_replicas_and_a_crashing_postgres() {
    each_job_writes_once_on_three_replicas_that_die(&Database::postgres());
}

#[test]
fn a_program_that_neither_calls_out_nor_has_jobs_is_linked_without_their_crates() {
    let crates_in_server = |source: &str| {
        let scratch = rpcc_tests::Scratch::new(source);
        let mut build = rpcc_tests::rpcc!();
        rpcc_tests::succeed(
            build.args(["build", "main.rl", "--symbols", "-o", "."]).current_dir(&scratch.folder),
        );
        let server = String::from_utf8_lossy(&std::fs::read(scratch.path("server")).unwrap()).into_owned();
        // As they stand in mangled names.
        ["4idna", "6croner"].map(|name| server.contains(name))
    };
    assert_eq!(
        crates_in_server(r"store n : Ref {server} Int = ref 0; main = (\server: _. !n) ()"),
        [false; 2]
    );
    let both = r#"store s : Schedule = Schedule.cron "@daily" (\_. println (show (Http.get "")))"#;
    assert_eq!(crates_in_server(both), [true; 2]);
}

#[test]
fn a_worker_may_capture_a_table_but_no_reference() {
    let source = |store: &str, write: &str| {
        format!(
            r"store target : {store};
              store notes : Queue Int = Queue.worker ((\server: held n. {write}) target);
              main = (\server: _. Queue.add 1 notes) ()"
        )
    };
    let table = rpcc_tests::Scratch::new(&source("Table Int Int", "println (show (Table.size held + n))"));
    let reference = rpcc_tests::Scratch::new(&source("Ref {server} Int = ref 0", "held := n"));
    for mode in ["run", "eval"] {
        let errors = |file| rpcc_tests::run(rpcc_tests::rpcc!().arg(mode).arg(file), b"").stderr;
        assert_eq!(errors(&table.file), "[server] 1\n");
        assert!(errors(&reference.file).contains("may not hold a reference"));
    }
}
