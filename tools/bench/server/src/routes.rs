//! Requests a second for `serve`, against Go's `net/http`, `database/sql` and `html/template`.
//!
//! It needs `wrk`, PostgreSQL, and Go with Debian's packages of its two database drivers.

use std::path::Path;
use std::process::Command;

use rpcc_services::{Postgres, Server, run};

use crate::{Built, load, medians, program};

const ROUNDS: usize = 3;
/// The work, its path, and whether it uses the store.
const WORKS: [(&str, &str, bool); 4] = [
    ("a JSON reply", "/json", false),
    ("one row", "/row", true),
    ("twenty rows", "/rows", true),
    ("an escaped HTML table", "/table", true),
];

/// A Markdown table.
pub fn routes(rpcc: &Path) -> String {
    let built = Built::new(rpcc, "routes.rl");
    let mut go = Command::new("go");
    go.env("GO111MODULE", "off").env("GOPATH", "/usr/share/gocode");
    run(go.args(["build", "-o"]).arg(built.path("peer")).arg(program("routes.go")));
    let (postgres, file) = (Postgres::start(), |name| built.path(name).display().to_string());
    let url = postgres.url() + "?sslmode=disable";
    let stores = [
        (
            "SQLite",
            format!("sqlite:{}", file("ours")),
            ["sqlite3", &format!("{}?_journal_mode=WAL", file("theirs"))],
        ),
        ("PostgreSQL", url.clone(), ["postgres", &url]),
    ];
    let mut table = "| work | store | rpcc | Go | ratio |\n|---|---|--:|--:|--:|\n".to_owned();
    for (index, (store, ours, theirs)) in stores.iter().enumerate() {
        let servers =
            [built.serve(&["--store", ours]), Server::start(Command::new(built.path("peer")).args(theirs))];
        servers[0].get("/fill").assert_is(200, "");
        for (work, path, uses_store) in
            WORKS.into_iter().filter(|&(_, _, uses_store)| uses_store || index == 0)
        {
            let [ours, theirs] =
                servers.each_ref().map(|server| server.get(&format!("{path}?seed=5")).text());
            assert_eq!(ours, theirs);
            let [ours, theirs] =
                medians(ROUNDS, || servers.each_ref().map(|server| load(&(server.url() + path), None)[0]));
            let store = if uses_store { store } else { "" };
            table += &format!("| {work} | {store} | {ours:.0} | {theirs:.0} | {:.2} |\n", ours / theirs);
        }
    }
    table
}
