//! PgBouncer in transaction mode, as hosted databases put it in front of PostgreSQL.

use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use crate::{Postgres, Process, free_port, wait_until};

pub struct PgBouncer {
    port: u16,
    _process: Process,
    _folder: TempDir,
}

impl PgBouncer {
    /// It takes its sessions in turn, so that a client's transactions seldom get the same one twice.
    pub fn start(database: &Postgres) -> PgBouncer {
        let (folder, port) = (TempDir::new().expect("there is a temporary folder"), free_port());
        let file = folder.path().join("pgbouncer.ini");
        let settings = format!(
            "[databases]\npostgres = host=127.0.0.1 port={} user=rpcc\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n\
             pool_mode = transaction\ndefault_pool_size = 4\nserver_round_robin = 1\nserver_login_retry = 0.1\n",
            database.port
        );
        std::fs::write(&file, settings).expect("the folder is writable");
        std::fs::set_permissions(folder.path(), PermissionsExt::from_mode(0o755))
            .expect("the folder is ours");
        let process = Process::spawn(database.command("pgbouncer").arg(file));
        wait_until("PgBouncer listens", || TcpStream::connect(("127.0.0.1", port)).is_ok());
        PgBouncer { port, _process: process, _folder: folder }
    }

    pub fn url(&self) -> String {
        format!("postgres://rpcc@127.0.0.1:{}/postgres", self.port)
    }
}
