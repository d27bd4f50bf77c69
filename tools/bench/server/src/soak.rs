//! Mixed work on each store at once, with the servers' resident memory as it goes on.

use std::path::Path;
use std::time::{Duration, Instant};

use rpcc_services::{Postgres, Server};

use crate::Built;

/// The first spent token of a continuation is forgotten after six minutes. Ten more should show level memory.
const MINUTES: [u32; 4] = [1, 6, 11, 16];
/// What the server keeps by design expires as early as it can.
const FLAGS: [&str; 5] =
    ["--metrics", "--max-answer-age=30s", "--max-handle-age=30s", "--max-continuation-age=30s", "--store"];

/// A Markdown table.
pub fn soak(rpcc: &Path) -> String {
    let (built, database) = (Built::new(rpcc, "writes.rl"), Postgres::start());
    let stores =
        ["memory:".to_owned(), format!("sqlite:{}", built.path("soak.sqlite").display()), database.url()];
    let servers = stores.map(|store| built.serve(&[&FLAGS[..], &[&store]].concat()));
    let started = Instant::now();
    let minutes = |count: u32| Duration::from_secs(60) * count;
    let mut table = "| minute | memory, MB | SQLite, MB | PostgreSQL, MB |\n|--:|--:|--:|--:|\n".to_owned();
    std::thread::scope(|scope| {
        for server in &servers {
            built.start(server, &["open"]).finish().success();
            // Clients come and go, so connections do too.
            let work = || {
                while started.elapsed() < minutes(MINUTES[MINUTES.len() - 1]) {
                    built.start(server, &["mixed", "50"]).finish().success();
                }
            };
            scope.spawn(work);
            scope.spawn(work);
        }
        for minute in MINUTES {
            std::thread::sleep(minutes(minute).saturating_sub(started.elapsed()));
            table += &row(minute, &servers, |server| megabytes(server, "VmRSS"));
        }
    });
    servers.iter().for_each(|server| assert_eq!(built.start(server, &["total"]).finish().success(), "0\n"));
    let steps = |server: &Server| {
        crate::figure(&server.get("/metrics").text(), "rpcc_step_seconds_count ", '\n').to_string()
    };
    table + &row("highest", &servers, |server| megabytes(server, "VmHWM")) + &row("steps", &servers, steps)
}

fn megabytes(server: &Server, measure: &str) -> String {
    format!("{:.1}", server.kilobytes(measure) as f64 / 1000.0)
}

fn row(head: impl std::fmt::Display, servers: &[Server; 3], cell: impl Fn(&Server) -> String) -> String {
    format!("| {head} | {} |\n", servers.each_ref().map(cell).join(" | "))
}
