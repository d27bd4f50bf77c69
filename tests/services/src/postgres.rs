//! A PostgreSQL cluster of one's own.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::{Certificates, free_port, run};

pub struct Postgres {
    folder: TempDir,
    /// PostgreSQL will not run as root, so root runs it as this user and group.
    owner: Option<(u32, u32)>,
    pub port: u16,
    pub certificates: Certificates,
}

/// Debian keeps the server's programs off the path.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let installed =
        versions.map(|version| version.path().join("bin").join(name)).filter(|path| path.exists());
    installed.max().unwrap_or_else(|| name.into())
}

impl Postgres {
    /// It accepts connections with and without TLS.
    pub fn start() -> Postgres {
        let folder = TempDir::new().expect("there is a temporary folder");
        let certificates = Certificates::create(folder.path());
        let is_root = folder.path().metadata().is_ok_and(|folder| folder.uid() == 0);
        let id = |flag| {
            run(Command::new("id").args([flag, "postgres"])).trim().parse().expect("an id is a number")
        };
        let owner = is_root.then(|| (id("-u"), id("-g")));
        for path in [folder.path(), &certificates.key] {
            chown(path, owner.map(|owner| owner.0), None).expect("root can give a file away");
        }
        let database = Postgres { folder, owner, port: free_port(), certificates };
        run(database.command("initdb").args([
            "--no-sync",
            "--auth=trust",
            "--username=rpcc",
            "--locale=C",
            "-E",
            "UTF8",
        ]));
        database.resume();
        database
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(name));
        command.current_dir(self.folder.path()).env("PGDATA", self.folder.path().join("data"));
        if let Some((user, group)) = self.owner {
            command.uid(user).gid(group);
        }
        command
    }

    pub fn url(&self) -> String {
        format!("postgres://rpcc@127.0.0.1:{}/postgres", self.port)
    }

    /// Stops it as a crash would, with no checkpoint and no farewell to its clients.
    pub fn crash(&self) {
        run(self.command("pg_ctl").args(["stop", "--mode=immediate"]));
    }

    pub fn resume(&self) {
        let settings = format!(
            "-c port={} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c ssl=on -c ssl_cert_file={} -c ssl_key_file={}",
            self.port,
            self.certificates.certificate.display(),
            self.certificates.key.display()
        );
        run(self.command("pg_ctl").args(["start", "--wait", "--log=log", "-o", &settings]));
    }

    /// The command for a session that prints bare rows.
    pub fn psql(&self) -> Command {
        let mut command = self.command("psql");
        command.args(["-XAt", "--dbname", &self.url()]);
        command
    }

    /// Runs SQL, and returns the rows as text.
    pub fn query(&self, sql: &str) -> String {
        run(self.psql().args(["-c", sql])).trim().to_owned()
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        _ = self.command("pg_ctl").args(["stop", "--mode=immediate"]).output();
    }
}
