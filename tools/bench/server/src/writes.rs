//! Durable writes a second on each store, beside plain SQL. It needs `sqlite3`, PostgreSQL and `pgbench`.
//!
//! The peers talk to the database directly. Ours also cross HTTP, and record a token with each write.

use std::path::Path;
use std::process::Command;

use rpcc_services::{Postgres, Process, Server, run};

use crate::{Built, figure, medians, seconds};

const ROUNDS: usize = 3;
const TRANSACTIONS: usize = 2000;
const ACCOUNTS: usize = 10_000;

/// A command of `writes.rl`, and its statements for the accounts `:a` and `:b`.
const WORKS: [(&str, &str); 2] = [
    (
        "put",
        "INSERT INTO accounts VALUES (:a, 0) ON CONFLICT (id) DO UPDATE SET touched = accounts.touched + 1;",
    ),
    (
        "transfer",
        "BEGIN;\nUPDATE accounts SET touched = touched - 1 WHERE id = :a;\n\
         UPDATE accounts SET touched = touched + 1 WHERE id = :b;\nCOMMIT;",
    ),
];

fn schema() -> String {
    format!(
        "CREATE TABLE accounts (id bigint PRIMARY KEY, touched bigint); \
         INSERT INTO accounts WITH RECURSIVE ids (id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids WHERE id + 1 < {ACCOUNTS}) \
         SELECT id, 0 FROM ids;"
    )
}

/// Starts that many clients, and gives their transactions a second.
fn rate(clients: usize, start: impl Fn(usize) -> Process) -> f64 {
    let time = seconds(|| {
        let running: Vec<_> = (0..clients).map(start).collect();
        running.into_iter().for_each(|client| drop(client.finish().success()));
    });
    TRANSACTIONS as f64 / time
}

fn ours(built: &Built, server: &Server, command: &str, clients: usize) -> f64 {
    open(built, server);
    work(built, server, command, clients)
}

pub(crate) fn open(built: &Built, server: &Server) {
    built.start(server, &["open"]).finish().success();
}

pub(crate) fn work(built: &Built, server: &Server, command: &str, clients: usize) -> f64 {
    let rate = rate(clients, |_| built.start(server, &[command, &(TRANSACTIONS / clients).to_string()]));
    assert_eq!(built.start(server, &["total"]).finish().success(), "0\n");
    rate
}

fn plain_sqlite(file: &Path, statements: &str, clients: usize) -> f64 {
    let script = |client: usize| file.with_extension(format!("{client}.sql"));
    for client in 0..clients {
        let account = |n: usize, step: usize| ((n * clients + client) * step % ACCOUNTS).to_string();
        let transactions = (0..TRANSACTIONS / clients)
            .map(|n| statements.replace(":a", &account(n, 7919)).replace(":b", &account(n, 104_729)));
        let text = transactions.collect::<Vec<_>>().join("\n").replace("BEGIN", "BEGIN IMMEDIATE");
        std::fs::write(script(client), format!(".timeout 60000\nPRAGMA synchronous = FULL;\n{text}\n"))
            .expect("the folder is writable");
    }
    rate(clients, |client| {
        Process::spawn(
            Command::new("sqlite3").arg("-bail").arg(file).arg(format!(".read {}", script(client).display())),
        )
    })
}

fn plain_postgres(database: &Postgres, script: &Path, statements: &str, clients: usize) -> f64 {
    let text = format!("\\set a random(0, {0})\n\\set b random(0, {0})\n{statements}\n", ACCOUNTS - 1);
    std::fs::write(script, text).expect("the folder is writable");
    let mut pgbench = Command::new("pgbench");
    pgbench.args([
        "-n",
        "-Mprepared",
        "--max-tries=100",
        &format!("-c{clients}"),
        &format!("-t{}", TRANSACTIONS / clients),
    ]);
    pgbench
        .env("PGOPTIONS", "-c default_transaction_isolation=serializable")
        .arg("-f")
        .arg(script)
        .arg(database.url());
    figure(&run(&mut pgbench), "tps = ", ' ')
}

/// A Markdown table.
pub fn writes(rpcc: &Path) -> String {
    let built = Built::new(rpcc, "writes.rl");
    let (file, database) = (built.path("plain.sqlite"), Postgres::start());
    run(Command::new("sqlite3").arg(&file).arg(format!("PRAGMA journal_mode = WAL; {}", schema())));
    database.query(&(schema() + "ANALYZE"));
    let stores =
        ["memory:".to_owned(), format!("sqlite:{}", built.path("ours.sqlite").display()), database.url()];
    let [on_memory, on_sqlite, on_postgres] = stores.map(|store| built.serve(&["--store", &store]));

    let mut table =
        "| work | clients | memory | SQLite | plain | ratio | PostgreSQL | plain | ratio |\n".to_owned();
    table += "|---|--:|--:|--:|--:|--:|--:|--:|--:|\n";
    for ((command, statements), clients) in WORKS.into_iter().flat_map(|work| [(work, 1), (work, 8)]) {
        let [memory, sqlite, sqlite_peer, postgres, postgres_peer] = medians(ROUNDS, || {
            [
                ours(&built, &on_memory, command, clients),
                ours(&built, &on_sqlite, command, clients),
                plain_sqlite(&file, statements, clients),
                ours(&built, &on_postgres, command, clients),
                plain_postgres(&database, &built.path("pgbench.sql"), statements, clients),
            ]
        });
        let beside = |ours: f64, peer: f64| format!("{ours:.0} | {peer:.0} | {:.2}", ours / peer);
        table += &format!(
            "| {command} | {clients} | {memory:.0} | {} | {} |\n",
            beside(sqlite, sqlite_peer),
            beside(postgres, postgres_peer)
        );
    }
    table
}

/// A Markdown table of the time of a counter's write, alone in its database and beside large rows.
pub fn large_rows(rpcc: &Path) -> String {
    const WRITES: usize = 400;
    let (built, database) = (Built::new(rpcc, "writes.rl"), Postgres::start());
    database.query("CREATE DATABASE postgres_large");
    let sqlite = format!("sqlite:{}", built.path("store").display());
    let mut table = "| store | alone, µs | beside large rows, µs | ratio |\n|---|--:|--:|--:|\n".to_owned();
    for (name, url) in [("SQLite", sqlite), ("PostgreSQL", database.url())] {
        let servers = [url.clone(), url + "_large"].map(|url| built.serve(&["--store", &url]));
        assert_eq!(built.start(&servers[1], &["upload"]).finish().success(), "20000000\n");
        let mut total = 0;
        let [alone, beside] = medians(5, || {
            total += WRITES;
            servers.each_ref().map(|server| {
                let count = || built.start(server, &["count", &WRITES.to_string()]).finish().success();
                1e6 * seconds(|| assert_eq!(count(), format!("{total}\n"))) / WRITES as f64
            })
        });
        table += &format!("| {name} | {alone:.0} | {beside:.0} | {:.2} |\n", beside / alone);
    }
    table
}
