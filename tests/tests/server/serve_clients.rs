//! `serve` with `curl` and nginx as its clients, and with a database that goes away under a commit.

use std::io::{ErrorKind, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use rpcc_services::{Mock, Nginx, Postgres, request, run};

use crate::cookies::with_jar;
use crate::support::SITE;

#[test]
#[ignore = "needs curl and nginx"]
fn curl_sends_forms_and_shares_its_cookies_with_the_client_through_nginx() {
    let (replicas, folder) = ([SITE.serve(&[]), SITE.serve(&[])], tempfile::tempdir().unwrap());
    let nginx = Nginx::start(&replicas.each_ref().map(|replica| replica.port));
    let large: Vec<u8> = (0..3_000_000u32).map(|index| (index % 251) as u8).collect();
    std::fs::write(folder.path().join("large"), &large).unwrap();
    std::fs::write(folder.path().join("a \"é\".png"), b"\xff\r\n--").unwrap();
    for port in [replicas[0].port, nginx.port] {
        let url = format!("http://127.0.0.1:{port}");
        let curl = |path: &str, flags: &[&str]| {
            let mut curl = Command::new("curl");
            run(curl
                .args(["-q", "-sS", "--noproxy", "*"])
                .args(flags)
                .arg(format!("{url}{path}"))
                .current_dir(folder.path()))
        };
        assert_eq!(
            curl("/form", &["-F", "tag=é", "-F", "tag=", "-F", "photo=@a \"é\".png"]),
            r#"([("tag", "é"), ("tag", "")], [("photo", "a \"é\".png", "image/png", "ff0d0a2d2d")])"#
        );
        assert_eq!(
            curl("/form", &["--data-urlencode", "a=1 & 2", "-d", "b"]),
            r#"([("a", "1 & 2"), ("b", "")], [])"#
        );
        // At this size `curl` waits for `100 Continue`.
        curl("/body", &["--data-binary", "@large", "-H", "Transfer-Encoding: chunked", "-o", "back"]);
        assert!(std::fs::read(folder.path().join("back")).unwrap() == large);
        assert_eq!(curl("/away?to=/echo", &["-L", "-d", "a"]), r#"("GET", [], [], None)"#);

        let name = "x".repeat(3000);
        curl(&format!("/set?name=user&life=60000&value={name}"), &["-c", "jar"]);
        let seen = with_jar(&url, &folder.path().join("jar"), &["who", "Ada"]).success();
        assert!(seen.starts_with(&format!("Some \"{name}\"\n")), "{seen}");
        assert_eq!(curl("/get?name=user", &["-b", "jar"]), r#"(Some "Ada", None)"#);
    }
}

#[test]
#[ignore = "needs nginx"]
fn nginx_resends_a_post_only_for_a_remote_call() {
    let seen = Arc::new(AtomicUsize::new(0));
    let replicas = [seen.clone(), seen.clone()].map(|seen| {
        Mock::start(move |_, _, _| {
            seen.fetch_add(1, SeqCst);
            Err(ErrorKind::ConnectionAborted.into())
        })
    });
    let nginx = Nginx::start(&replicas.each_ref().map(|replica| replica.port));
    for (line, deliveries) in [("POST /count", 1), ("POST /rpc/more", 1), ("POST /rpc", 2), ("GET /tasks", 2)]
    {
        assert_eq!(
            (request(nginx.port, line, &[], "").status, seen.swap(0, SeqCst)),
            (502, deliveries),
            "{line}"
        );
    }
    let manual = include_str!("../../../docs/operations/deploy.md");
    let (for_calls, for_others) = manual.split_once("location = /rpc {").unwrap().1.split_once('}').unwrap();
    assert!(for_calls.contains("non_idempotent") && !for_others.contains("non_idempotent"));
}

/// Stands before a database. While `loses` is set, it ends a connection in place of passing on that a commit is done.
fn relay(database: u16, loses: &'static AtomicBool) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let pass = move |mut from: TcpStream, mut to: TcpStream| {
        let mut bytes = [0; 8192];
        while let Ok(length @ 1..) = from.read(&mut bytes) {
            let is_lost = bytes[..length].windows(11).any(|part| part == b"\0\0\0\x0bCOMMIT\0")
                && loses.swap(false, SeqCst);
            if is_lost || to.write_all(&bytes[..length]).is_err() {
                break;
            }
        }
        _ = to.shutdown(Shutdown::Both);
    };
    std::thread::spawn(move || {
        for server in listener.incoming().flatten() {
            let database = TcpStream::connect(("127.0.0.1", database)).unwrap();
            let (mut from, mut to) = (server.try_clone().unwrap(), database.try_clone().unwrap());
            std::thread::spawn(move || std::io::copy(&mut from, &mut to));
            std::thread::spawn(move || pass(database, server));
        }
    });
    port
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_commit_whose_fate_is_unknown_is_a_500_and_is_not_run_again() {
    static LOSES: AtomicBool = AtomicBool::new(false);
    let database = Postgres::start();
    let url =
        database.url().replace(&format!(":{}", database.port), &format!(":{}", relay(database.port, &LOSES)));
    let server = SITE.serve(&["--store", &format!("{url}?sslmode=disable")]);
    request(server.port, "POST /count", &[], "").assert_is(200, "1");
    // The first sweep may take the loss in place of the request.
    let sent = (2..10).find(|_| {
        LOSES.store(true, SeqCst);
        request(server.port, "POST /count", &[], "").status == 500
    });
    assert_eq!(server.get("/writes").text(), sent.unwrap().to_string());
    server.wait_for_err("the commit may or may not have happened");
    database.crash();
    request(server.port, "POST /count", &[], "").assert_is(503, "out of reach");
}
