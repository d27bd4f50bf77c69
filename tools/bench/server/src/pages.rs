//! The time of a page of 20 rows from an index, beside plain SQL. It needs `sqlite3`, PostgreSQL and `pgbench`.
//!
//! The peers talk to the database directly. Ours also crosses HTTP, so the table has the time of that alone too.

use std::path::Path;
use std::process::Command;

use rpcc_services::{Postgres, Server, run};

use crate::{Built, figure, medians, seconds};

const ROUNDS: usize = 5;
const PAGES: usize = 1000;
const SIZES: [usize; 2] = [10_000, 1_000_000];
const ROWS_PER_OWNER: usize = 100;

const PAGE: &str = "SELECT * FROM tasks WHERE owner = :owner ORDER BY due DESC, id DESC LIMIT 20;";

fn schema(rows: usize) -> String {
    let owners = rows / ROWS_PER_OWNER;
    format!(
        "CREATE TABLE tasks (id integer PRIMARY KEY, owner bigint, due bigint, title text); \
         INSERT INTO tasks WITH RECURSIVE ids (id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids WHERE id + 1 < {rows}) \
         SELECT id, id % {owners}, id / {owners}, 'task ' || id FROM ids; \
         CREATE INDEX by_owner ON tasks (owner, due, id); ANALYZE;"
    )
}

fn microseconds_each(pages: impl FnOnce()) -> f64 {
    1e6 * seconds(pages) / PAGES as f64
}

fn ours(built: &Built, server: &Server, command: &str, rows: usize) -> f64 {
    let arguments = [command, &(rows / ROWS_PER_OWNER).to_string(), &PAGES.to_string()];
    microseconds_each(|| {
        assert_eq!(built.start(server, &arguments).finish().success(), format!("{}\n", 20 * PAGES))
    })
}

/// Makes the plain table, and gives what times its pages.
fn plain_sqlite(built: &Built, rows: usize) -> Box<dyn Fn() -> f64> {
    let (file, script) = (built.path(&format!("plain{rows}")), built.path(&format!("plain{rows}.sql")));
    run(Command::new("sqlite3").arg(&file).arg(format!("PRAGMA journal_mode = WAL; {}", schema(rows))));
    let page =
        |number: usize| PAGE.replace(":owner", &(number * 7919 % (rows / ROWS_PER_OWNER)).to_string()) + "\n";
    std::fs::write(&script, (0..PAGES).map(page).collect::<String>()).expect("the folder is writable");
    Box::new(move || {
        let mut sqlite = Command::new("sqlite3");
        sqlite.arg(&file).arg(format!(".read {}", script.display()));
        microseconds_each(|| assert_eq!(run(&mut sqlite).lines().count(), 20 * PAGES))
    })
}

fn plain_postgres(built: &Built, url: &str, rows: usize) -> Box<dyn Fn() -> f64> {
    let (url, script) = (url.to_owned(), built.path(&format!("pgbench{rows}.sql")));
    run(Command::new("psql").args(["-q", "-c", &schema(rows), &url]));
    let text = format!("\\set owner random(0, {})\n{PAGE}\n", rows / ROWS_PER_OWNER - 1);
    std::fs::write(&script, text).expect("the folder is writable");
    Box::new(move || {
        let mut pgbench = Command::new("pgbench");
        pgbench.env("PGOPTIONS", "-c default_transaction_isolation=serializable");
        pgbench.args(["-n", "-Mprepared", &format!("-t{PAGES}"), "-f"]).arg(&script).arg(&url);
        1e6 / figure(&run(&mut pgbench), "tps = ", ' ')
    })
}

/// A Markdown table.
pub fn pages(rpcc: &Path) -> String {
    let (built, database) = (Built::new(rpcc, "pages.rl"), Postgres::start());
    let mut table = "| store | 10,000 rows, µs | 1,000,000 rows, µs | growth | of which the call, µs | plain, µs | ratio |\n"
        .to_owned();
    table += "|---|--:|--:|--:|--:|--:|--:|\n";
    for name in ["SQLite", "PostgreSQL"] {
        let url = |rows| match name {
            "SQLite" => format!("sqlite:{}", built.path(&format!("ours{rows}")).display()),
            _ => format!("{}_{rows}", database.url()),
        };
        let [small, large] = SIZES.map(|rows| {
            if name == "PostgreSQL" {
                database.query(&format!("CREATE DATABASE postgres_{rows}"));
            }
            let server = built.serve(&["--store", &url(rows)]);
            built.start(&server, &["fill", &(rows / ROWS_PER_OWNER).to_string()]).finish().success();
            server
        });
        let plain = match name {
            "SQLite" => plain_sqlite(&built, SIZES[1]),
            _ => plain_postgres(&built, &url(SIZES[1]), SIZES[1]),
        };
        let [few, many, call, plain] = medians(ROUNDS, || {
            [
                ours(&built, &small, "pages", SIZES[0]),
                ours(&built, &large, "pages", SIZES[1]),
                ours(&built, &large, "echoes", SIZES[1]),
                plain(),
            ]
        });
        let (growth, ratio) = (many / few, many / plain);
        table += &format!(
            "| {name} | {few:.0} | {many:.0} | {growth:.2} | {call:.0} | {plain:.0} | {ratio:.2} |\n"
        );
    }
    table
}
