//! What an operator sees: stopping, health, metrics, logs and TLS.

use std::process::{Command, Stdio};

use rpcc_services::{Certificates, Connection, KEY, Nginx, Process, wait_until};

use crate::support::{STATE, WORK, metric};

#[test]
fn on_sigterm_the_server_finishes_its_steps_and_stops() {
    let server = WORK.serve(&[]);
    let mut idle = Connection::open(server.port).unwrap();
    idle.request("GET", "/health", "", &[]).unwrap().assert_is(200, "ok");
    let client = WORK.start(&server.url(), &["nap", "500"]);
    server.wait_for_out("napping");
    server.signal("TERM");
    wait_until("it takes no more", || {
        !idle.request("GET", "/health", "", &[]).is_ok_and(|answer| answer.status == 200)
    });
    assert_eq!(client.finish().success(), "()\n");
    server.finish().success();
}

#[test]
fn metrics_are_off_unless_asked_for() {
    assert_eq!(WORK.serve(&[]).get("/metrics").status, 404);
    let server = WORK.serve(&["--metrics"]);
    WORK.ask(&server, &["down", "2"]);
    WORK.run(&server, &["fail", "x"]);
    server.post(&[]);
    assert_eq!(
        ["step_seconds_count", "failures_total", "refusals_total"].map(|name| metric(&server, name)),
        [4, 1, 1]
    );
}

#[test]
fn the_log_has_a_line_for_each_fault_and_nothing_of_the_users() {
    let server = WORK.serve(&[]);
    WORK.run(&server, &["fail", "hunter2\nfault=forged"]).assert_failure(1, "hunter2");
    server.post(b"hunter2");
    server.signal("TERM");
    let log = server.finish().err;
    let lines: Vec<_> = log.lines().filter(|line| line.starts_with("fault=")).collect();
    assert!(
        matches!(lines[..], [failure, refusal] if failure.contains("main.rl:") && refusal.contains("version")),
        "{log}"
    );
    assert!(!log.contains("hunter2") && !log.contains(KEY));
}

#[test]
fn the_trace_shows_each_message() {
    let server = WORK.serve(&[]);
    let trace = Process::spawn(WORK.client_command(&server.url(), &["down", "1"]).env("RPCC_TRACE", "1"))
        .finish()
        .err;
    let starts = ["[trace] -> req down", "[trace] <- call up", "[trace] -> resume", "[trace] <- result"];
    assert!(
        trace.lines().count() == 4 && trace.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{trace}"
    );
}

#[test]
fn a_port_in_use_and_a_bad_store_are_clear_errors() {
    let server = WORK.serve(&[]);
    let address = format!("127.0.0.1:{}", server.port);
    WORK.server_ends(&["--listen", &address]).assert_failure(1, &format!("cannot listen on {address}"));
    STATE.server_ends(&["--store", "mysql://x"]).assert_failure(2, "--store must be");
    STATE.server_ends(&["--store", "sqlite:/no/such/folder/a"]).assert_failure(1, "sqlite:/no/such/folder/a");
    let absent = format!("postgres://user:hunter2@127.0.0.1:{}/db", rpcc_services::free_port());
    let ended = STATE.server_ends(&["--store", &absent]);
    ended.assert_failure(1, "out of reach");
    assert!(!ended.err.contains("hunter2"));
}

#[test]
fn a_closed_pipe_ends_the_client_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Command::new(WORK.0.join("client"))
        .arg("local")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
#[ignore = "needs nginx and openssl"]
fn the_client_speaks_https_and_verifies_the_certificate() {
    let server = WORK.serve(&[]);
    let nginx = Nginx::start(&[server.port]);
    let run = |host: &str, authority: &std::path::Path| {
        let mut client =
            WORK.client_command(&format!("https://{host}:{}", nginx.tls_port), &["fetch", "300000"]);
        Process::spawn(client.env("SSL_CERT_FILE", authority).env_remove("SSL_CERT_DIR")).finish()
    };
    assert_eq!(run("localhost", &nginx.certificates.authority).success(), "300000\n");
    run("127.0.0.1", &nginx.certificates.authority).assert_failure(1, "certificate not valid for name");
    let folder = tempfile::tempdir().unwrap();
    run("localhost", &Certificates::create(folder.path()).authority)
        .assert_failure(1, "invalid peer certificate");
}
