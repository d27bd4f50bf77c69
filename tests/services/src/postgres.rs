//! A PostgreSQL cluster of one's own.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::{Certificates, free_port, run, wait_until};

pub struct Postgres {
    folder: TempDir,
    /// PostgreSQL will not run as root, so root runs it as this user and group.
    owner: Option<(u32, u32)>,
    pub port: u16,
    pub certificates: Certificates,
}

/// Debian keeps the server's programs off the path, and PgBouncer off the path of all but root.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let folders = versions.map(|version| version.path().join("bin")).chain(["/usr/sbin".into()]);
    folders.map(|folder| folder.join(name)).filter(|path| path.exists()).max().unwrap_or_else(|| name.into())
}

impl Postgres {
    /// It accepts connections with and without TLS, and on a socket in its folder.
    pub fn start() -> Postgres {
        let database = Postgres::without_data();
        let flags = ["--no-sync", "--auth=trust", "--username=rpcc", "--locale=C", "-E", "UTF8"];
        run(database.command("initdb").args(flags));
        database.resume();
        database
    }

    fn without_data() -> Postgres {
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
        Postgres { folder, owner, port: free_port(), certificates }
    }

    /// A hot standby, which has every commit before this database acknowledges it.
    pub fn start_standby(&self) -> Postgres {
        let standby = Postgres::without_data();
        let flags = ["--pgdata=data", "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--dbname"];
        run(standby.command("pg_basebackup").args(flags).arg(self.url()));
        standby.resume();
        self.query("ALTER SYSTEM SET synchronous_standby_names = '*'");
        self.query("SELECT pg_reload_conf()");
        wait_until("the standby is synchronous", || {
            self.query("SELECT sync_state FROM pg_stat_replication") == "sync"
        });
        standby
    }

    /// It then acknowledges commits without a standby of its own.
    pub fn promote(&self) {
        self.query("ALTER SYSTEM RESET synchronous_standby_names");
        self.query("SELECT pg_reload_conf()");
        run(self.command("pg_ctl").args(["promote", "--wait"]));
    }

    /// It has the certificates, the socket and the folder `data`.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// A command that runs in that folder, as the database's user.
    pub fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(name));
        command.current_dir(self.folder()).env("PGDATA", self.folder().join("data"));
        command.env("HOME", self.folder());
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
        self.resume_with("");
    }

    /// The `flags` override the usual ones.
    pub fn resume_with(&self, flags: &str) {
        let settings = format!(
            "-p {} -h 127.0.0.1 -k {} -c ssl=on -c ssl_cert_file={} -c ssl_key_file={} {flags}",
            self.port,
            self.folder().display(),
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
