//! Builds the programs of these tests, once each, and runs their two halves.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use rpcc_services::{Answer, Ended, Postgres, Process, Proxy, Server};
use tempfile::TempDir;

pub const AUTHENTICATE_SOURCE: &str = include_str!("programs/authenticate.rl");
pub const RECORDS_SOURCE: &str = include_str!("programs/records.rl");

pub static AUTHENTICATE: LazyLock<Built> = LazyLock::new(|| Built::new(AUTHENTICATE_SOURCE));
pub static BANK: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/bank.rl")));
pub static RECORDS: LazyLock<Built> = LazyLock::new(|| Built::new(RECORDS_SOURCE));
pub static SITE: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/site.rl")));
pub static STATE: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/state.rl")));
pub static WORK: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/work.rl")));

/// A folder with a client and a server.
pub struct Built(pub PathBuf);

impl Built {
    /// The folder is named after the source, so two tests must not build the same one.
    pub fn new(source: &str) -> Built {
        let mut hasher = DefaultHasher::new();
        source.hash(&mut hasher);
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("server-{:016x}", hasher.finish()));
        _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("main.rl"), source).unwrap();
        rpcc_services::run(rpcc_tests::rpcc!().args(["build", "main.rl", "-o", "."]).current_dir(&folder));
        Built(folder)
    }

    /// The same program after an edit.
    pub fn edited(source: &str, edits: &[(&str, &str)]) -> Built {
        Built::new(&edits.iter().fold(source.to_owned(), |source, (old, new)| {
            assert!(source.contains(old), "{old:?} is not in the program");
            source.replace(old, new)
        }))
    }

    /// With a store in memory, unless the flags name another.
    pub fn server_command(&self, flags: &[&str]) -> Command {
        let mut command = Server::command(&self.0.join("server"));
        // A port of its own, which no other test can be given while this server restarts.
        command
            .args(["--listen", &format!("127.0.0.1:{}", rpcc_services::free_port()), "--store", "memory:"])
            .args(flags);
        command
    }

    #[track_caller]
    pub fn serve(&self, flags: &[&str]) -> Server {
        Server::start(&mut self.server_command(flags))
    }

    /// Runs a server that is expected to end by itself.
    pub fn server_ends(&self, flags: &[&str]) -> Ended {
        Process::spawn(&mut self.server_command(flags)).finish()
    }

    pub fn client_command(&self, url: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(self.0.join("client"));
        command.env("RPCC_SERVER", url).args(arguments);
        command
    }

    pub fn start(&self, url: &str, arguments: &[&str]) -> Process {
        Process::spawn(&mut self.client_command(url, arguments))
    }

    pub fn run(&self, server: &Server, arguments: &[&str]) -> Ended {
        self.start(&server.url(), arguments).finish()
    }

    /// Runs a client that gives up soon on a server that turns it away.
    pub fn run_impatiently(&self, url: &str, arguments: &[&str]) -> Ended {
        Process::spawn(self.client_command(url, arguments).env("RPCC_RETRY_TIME", "50ms")).finish()
    }

    /// The output of a client that must succeed, without its last newline.
    #[track_caller]
    pub fn ask(&self, server: &Server, arguments: &[&str]) -> String {
        self.run(server, arguments).success().trim_end().to_owned()
    }

    /// The messages and answers of a client that must succeed.
    #[track_caller]
    pub fn record(&self, server: &Server, arguments: &[&str], input: &[&str]) -> Vec<(Vec<u8>, Answer)> {
        let proxy = Proxy::recording(server.port);
        let client = self.start(&proxy.url(), arguments);
        input.iter().for_each(|line| client.type_line(line));
        client.finish().success();
        proxy.passed()
    }
}

/// A store that outlives its servers.
pub enum Database {
    Sqlite(TempDir),
    Postgres(Postgres),
}

impl Database {
    pub fn sqlite() -> Database {
        Database::Sqlite(TempDir::new().unwrap())
    }

    pub fn postgres() -> Database {
        Database::Postgres(Postgres::start())
    }

    /// The command for a session that prints bare rows, and goes on after an error.
    pub fn shell(&self) -> Command {
        match self {
            Database::Sqlite(folder) => {
                let mut command = Command::new("sqlite3");
                command.args(["-cmd", ".timeout 60000"]).arg(folder.path().join("store.sqlite"));
                command
            }
            Database::Postgres(database) => database.psql(),
        }
    }

    /// Runs SQL in a session of its own.
    pub fn sql(&self, sql: &str) -> Ended {
        let shell = Process::spawn(&mut self.shell());
        shell.type_line(&format!("{sql};"));
        shell.finish()
    }

    pub fn url(&self) -> String {
        match self {
            Database::Sqlite(folder) => format!("sqlite:{}", folder.path().join("store.sqlite").display()),
            Database::Postgres(database) => database.url(),
        }
    }
}

/// Kills a server, and starts `command` on its port.
#[track_caller]
pub fn replace(server: Server, command: &mut Command) -> Server {
    let address = format!("127.0.0.1:{}", server.port);
    drop(server);
    Server::start(command.args(["--listen", &address]))
}

/// A metric of a server that was started with `--metrics`.
pub fn metric(server: &Server, name: &str) -> u64 {
    let page = server.get("/metrics").text();
    page.lines()
        .find_map(|line| line.strip_prefix(&format!("rpcc_{name} "))?.parse().ok())
        .expect("there is such a metric")
}
