//! Benchmarks of built servers: calls, routes and watches against Go and hyper, writes against plain SQL, and a soak.
//!
//! Guarantees: each figure stands beside a peer's from the same run, and each program's result is checked.
//! Must not know: anything of the compiler but its command line.

mod calls;
mod conduit;
mod echo;
mod migration;
mod pages;
mod routes;
mod soak;
mod watches;
mod writes;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

pub use calls::{calls, connections};
pub use conduit::conduit;
pub use migration::migration;
pub use pages::pages;
pub use routes::routes;
use rpcc_services::{Process, Server, run};
pub use soak::soak;
use tempfile::TempDir;
pub use watches::{watched_writes, watches};
pub use writes::{large_rows, writes};

/// A program of this crate, built in a temporary folder.
struct Built(TempDir);

fn program(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("programs").join(name)
}

impl Built {
    fn new(rpcc: &Path, name: &str) -> Built {
        let folder = TempDir::new().expect("there is a temporary folder");
        run(Command::new(rpcc).arg("build").arg(program(name)).arg("-o").arg(folder.path()));
        Built(folder)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn serve(&self, flags: &[&str]) -> Server {
        Server::start(Server::command(&self.path("server")).args(flags))
    }

    fn start(&self, server: &Server, arguments: &[&str]) -> Process {
        Process::spawn(Command::new(self.path("client")).env("RPCC_SERVER", server.url()).args(arguments))
    }
}

/// Requests a second under `wrk`, and the 99th percentile of their latency in milliseconds. With a body they are posts.
fn load(url: &str, body: Option<&Path>) -> [f64; 2] {
    let mut wrk = Command::new("wrk");
    let report =
        run(wrk.args(["-t1", "-c64", "-d2s", "-s"]).arg(program("load.lua")).args([url, "--"]).args(body));
    assert_eq!(figure(&report, "errors=", ' '), 0.0, "{report}");
    [figure(&report, "rate=", ' '), figure(&report, "p99=", ' ')]
}

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

/// Takes the measurements in turn, so that a change in the machine's load touches all alike, and gives
/// the median of each figure.
fn medians<const N: usize>(rounds: usize, mut measure: impl FnMut() -> [f64; N]) -> [f64; N] {
    let samples: Vec<_> = (0..rounds).map(|_| measure()).collect();
    std::array::from_fn(|index| {
        let mut figures: Vec<_> = samples.iter().map(|sample| sample[index]).collect();
        figures.sort_by(f64::total_cmp);
        figures[rounds / 2]
    })
}

/// The text between `before` and the next `after`, as a number.
fn figure(text: &str, before: &str, after: char) -> f64 {
    let number = text.split_once(before).and_then(|(_, rest)| rest.split(after).next()?.parse().ok());
    number.unwrap_or_else(|| panic!("there is no figure after {before:?} in {text}"))
}
