//! The processes that tests and benchmarks start: built servers and clients, databases, proxies and mocks.
//!
//! Guarantees: each listens on loopback only, is ready when it is returned, and stops when it is dropped.
//! Must not know: how programs are compiled.

mod http;
mod mock;
mod nginx;
mod outside;
mod pgbouncer;
mod postgres;
mod process;
mod proxy;

use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

pub use http::{Answer, Connection, Response, request, with_body};
pub use mock::Mock;
pub use nginx::Nginx;
pub use outside::{Call, Outside};
pub use pgbouncer::PgBouncer;
pub use postgres::Postgres;
pub use process::{Ended, KEY, Process, Server};
pub use proxy::Proxy;

/// A loopback port that nothing listens on. It is below the range from which the system gives ports to
/// outgoing connections and to port 0, so it stays free while its user is starting or restarting.
pub fn free_port() -> u16 {
    use std::hash::{BuildHasher, RandomState};
    // In turn, since a port that one test has been given looks free to the next until its server has started.
    static NEXT: LazyLock<AtomicU32> =
        LazyLock::new(|| AtomicU32::new(RandomState::new().hash_one(0) as u32));
    (0..1000)
        .map(|_| 10_000 + (NEXT.fetch_add(1, Ordering::Relaxed) % 20_000) as u16)
        .find(|&port| TcpListener::bind(("127.0.0.1", port)).is_ok())
        .expect("a port is free")
}

/// Polls until `ready`, and panics after a minute.
pub fn wait_until(what: &str, mut ready: impl FnMut() -> bool) {
    let started = Instant::now();
    while !ready() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Runs a command that must succeed, and returns its standard output.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// PEM files: an authority, and a certificate from it for `localhost` with its key.
pub struct Certificates {
    pub authority: PathBuf,
    pub certificate: PathBuf,
    pub key: PathBuf,
}

impl Certificates {
    pub fn create(folder: &Path) -> Certificates {
        let openssl = |name: &str, more: &str| {
            let common = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2";
            let arguments = format!("{common} -subj /CN={name} -keyout {name}.key -out {name}.pem {more}");
            run(Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder));
        };
        openssl("authority", "");
        let extensions = "-addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE";
        openssl("localhost", &format!("-CA authority.pem -CAkey authority.key {extensions}"));
        let [authority, certificate, key] =
            ["authority.pem", "localhost.pem", "localhost.key"].map(|name| folder.join(name));
        Certificates { authority, certificate, key }
    }
}
