//! The time and memory that it takes to convert a million rows, beside plain SQL. It needs `sqlite3` and PostgreSQL.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use rpcc_services::{Postgres, Process, Server, run};

use crate::{Built, seconds};

const ROWS: usize = 1_000_000;

/// The peer gives each row the same field, in one transaction and in place.
const CHANGE: &str =
    "BEGIN; ALTER TABLE users ADD COLUMN adult boolean; UPDATE users SET adult = age >= 18; COMMIT;";

fn plain_table() -> String {
    format!(
        "CREATE TABLE users (id bigint PRIMARY KEY, name text, email text, age bigint); \
         INSERT INTO users WITH RECURSIVE ids (id) AS (SELECT 0 UNION ALL SELECT id + 1 FROM ids WHERE id + 1 < {ROWS}) \
         SELECT id, 'User ' || id, 'user' || id || '@example.com', id % 80 FROM ids;"
    )
}

fn write_rows(path: &Path) -> std::io::Result<()> {
    let mut file = BufWriter::new(std::fs::File::create(path)?);
    write!(file, r#"{{"users": ["#)?;
    for id in 0..ROWS {
        let (comma, age) = (if id > 0 { "," } else { "" }, id % 80);
        writeln!(
            file,
            r#"{comma}[{id}, {{"name": "User {id}", "email": "user{id}@example.com", "age": {age}}}]"#
        )?;
    }
    write!(file, "]}}")?;
    file.flush()
}

/// A Markdown table.
pub fn migration(rpcc: &Path) -> String {
    let [before, after] = ["before_migration.rl", "after_migration.rl"].map(|name| Built::new(rpcc, name));
    let (rows, database) = (before.path("rows.json"), Postgres::start());
    write_rows(&rows).expect("the folder is writable");
    let sqlite = |sql: &str| run(Command::new("sqlite3").arg(before.path("plain.sqlite")).arg(sql));
    let stores = [
        (
            "SQLite",
            format!("sqlite:{}", before.path("ours.sqlite").display()),
            &sqlite as &dyn Fn(&str) -> String,
        ),
        ("PostgreSQL", database.url(), &|sql| database.query(sql)),
    ];
    sqlite("PRAGMA journal_mode = WAL");

    let mut table =
        "| store | import, s | conversion, s | of that, the switch | peak memory, MB | plain, s | ratio |\n"
            .to_owned();
    table += "|---|--:|--:|--:|--:|--:|--:|\n";
    for (name, url, sql) in stores {
        let import = seconds(|| {
            run(Server::command(&before.path("server")).args(["--store", &url, "--import"]).arg(&rows));
        });
        let server = Process::spawn(Server::command(&after.path("server")).args(["--store", &url]));
        let batches = seconds(|| server.wait_for_err("switching over"));
        let switch = seconds(|| server.wait_for_err("listening on"));
        let memory = server.kilobytes("VmHWM") as f64 * 1024.0 / 1e6;
        let checked = after.start(&after.serve(&["--store", &url]), &[]).finish().success();
        assert_eq!(checked, format!("({ROWS}, Some True)\n"));
        sql(&plain_table());
        let (ours, plain) = (batches + switch, seconds(|| drop(sql(CHANGE))));
        let ratio = ours / plain;
        table += &format!(
            "| {name} | {import:.1} | {ours:.1} | {switch:.1} | {memory:.0} | {plain:.1} | {ratio:.1} |\n"
        );
    }
    table
}
