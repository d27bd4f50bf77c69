//! Clients move money through two replicas, while everything between them and the disk fails in turn.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rpcc_services::{Nginx, PgBouncer, Postgres, Process, Proxy, Server, wait_until};
use tempfile::TempDir;

use crate::support::{BANK, Database, replace};

/// Four clients that make transfers until they are told to stop.
struct Tellers {
    clients: Vec<Process>,
    folder: TempDir,
}

impl Tellers {
    fn start(urls: &[String]) -> Tellers {
        let folder = TempDir::new().unwrap();
        let clients = ["a", "b", "c", "d"].into_iter().zip(urls.iter().cycle()).map(|(name, url)| {
            let mut command = BANK.client_command(url, &["work", name]);
            Process::spawn(command.arg(folder.path().join("stop")).env("RPCC_RETRY_TIME", "60s"))
        });
        Tellers { clients: clients.collect(), folder }
    }

    fn make_progress(&self) {
        let acknowledged = || self.clients.iter().map(|client| client.out().lines().count()).sum::<usize>();
        let before = acknowledged();
        wait_until("more transfers are acknowledged", || acknowledged() > before + 40);
    }

    /// No client has failed, and the ledger has each acknowledged transfer once, and no other.
    fn audit(self, server: &Server) {
        self.make_progress();
        std::fs::write(self.folder.path().join("stop"), "").unwrap();
        let names: String = self.clients.into_iter().map(|client| client.finish().success()).collect();
        let once_each: BTreeSet<_> = names.lines().map(|name| format!("{name} 1")).collect();
        assert_eq!(
            BANK.ask(server, &["ledger"]).lines().map(str::to_owned).collect::<BTreeSet<_>>(),
            once_each
        );
        assert_eq!(BANK.ask(server, &["total"]), "10000");
    }
}

fn every_acknowledged_transfer_happens_once(database: &Database) {
    let flags = ["--store", &database.url()];
    let mut replicas: Vec<_> = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| BANK.serve(&flags))).map(|starting| starting.join().unwrap()).into()
    });
    let nginx = Nginx::start(&[replicas[0].port, replicas[1].port]);
    let count = AtomicUsize::new(0);
    let proxy =
        Proxy::start(nginx.port, move |message, deliver| match count.fetch_add(1, Ordering::Relaxed) % 11 {
            0 => None,
            3 => deliver(message).and(None),
            6 | 9 => deliver(message).and(deliver(message)),
            _ => deliver(message),
        });

    let tellers = Tellers::start(&[proxy.url()]);
    for round in 0..8 {
        tellers.make_progress();
        let killed = replicas.remove(0);
        replicas.push(replace(killed, &mut BANK.server_command(&flags)));
        if let (Database::Postgres(postgres), 2 | 5) = (database, round) {
            postgres.crash();
            postgres.resume();
        }
        assert_eq!(BANK.ask(&replicas[0], &["total"]), "10000");
    }
    tellers.audit(&replicas[1]);
}

#[test]
#[ignore = "needs nginx and openssl"]
fn on_one_sqlite_file() {
    every_acknowledged_transfer_happens_once(&Database::sqlite());
}

#[test]
#[ignore = "needs nginx, openssl and PostgreSQL"]
fn on_postgres() {
    every_acknowledged_transfer_happens_once(&Database::postgres());
}

#[test]
#[ignore = "needs openssl, PostgreSQL and PgBouncer"]
fn through_a_pooler_in_transaction_mode() {
    let database = Postgres::start();
    let pooler = PgBouncer::start(&database);
    let replicas = [(); 2].map(|()| BANK.serve(&["--store", &pooler.url()]));
    let tellers = Tellers::start(&replicas.each_ref().map(Server::url));
    (0..5).for_each(|_| tellers.make_progress());
    database.crash();
    database.resume();
    tellers.audit(&replicas[0]);
}

#[test]
#[ignore = "needs openssl and PostgreSQL"]
fn across_a_failover_and_back() {
    let first = Postgres::start();
    let second = first.start_standby();
    let replicas = [[&first, &second], [&second, &first]].map(|[one, other]| {
        BANK.serve(&[
            "--store",
            &format!("postgres://rpcc@127.0.0.1:{},127.0.0.1:{}/postgres", one.port, other.port),
        ])
    });
    let tellers = Tellers::start(&replicas.each_ref().map(Server::url));
    tellers.make_progress();
    first.crash();
    replicas.iter().for_each(|replica| replica.wait_for_err("does not allow writes"));
    second.promote();
    tellers.make_progress();

    // The first address comes back as a standby, and is then promoted in its turn.
    let port = first.port;
    drop(first);
    let mut third = second.start_standby();
    third.crash();
    third.port = port;
    third.resume();
    tellers.make_progress();
    second.crash();
    third.promote();
    tellers.audit(&replicas[1]);
}
