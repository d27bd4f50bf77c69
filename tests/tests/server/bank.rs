//! Clients move money through nginx and two replicas, while everything between them fails in turn.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rpcc_services::{Nginx, Process, Proxy, wait_until};

use crate::support::{BANK, Database, replace};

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

    let folder = tempfile::tempdir().unwrap();
    let stop = folder.path().join("stop");
    let clients = ["a", "b", "c", "d"].map(|name| {
        Process::spawn(
            BANK.client_command(&proxy.url(), &["work", name, stop.to_str().unwrap()])
                .env("RPCC_RETRY_TIME", "60s"),
        )
    });
    let acknowledged = || clients.iter().map(|client| client.out().lines().count()).sum::<usize>();
    let make_progress = || {
        let before = acknowledged();
        wait_until("more transfers are acknowledged", || acknowledged() > before + 40);
    };
    for round in 0..8 {
        make_progress();
        let killed = replicas.remove(0);
        replicas.push(replace(killed, &mut BANK.server_command(&flags)));
        if let (Database::Postgres(postgres), 2 | 5) = (database, round) {
            postgres.crash();
            postgres.resume();
        }
        assert_eq!(BANK.ask(&replicas[0], &["total"]), "10000");
    }
    make_progress();
    std::fs::write(&stop, "").unwrap();

    let names = clients.map(|client| client.finish().success()).concat();
    let once_each: BTreeSet<_> = names.lines().map(|name| format!("{name} 1")).collect();
    assert_eq!(
        BANK.ask(&replicas[1], &["ledger"]).lines().map(str::to_owned).collect::<BTreeSet<_>>(),
        once_each
    );
    assert_eq!(BANK.ask(&replicas[1], &["total"]), "10000");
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
