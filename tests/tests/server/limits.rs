//! Each limit is a failure that names its flag, and the server lives on.

use std::io::{Read, Write};

use rpcc_services::{Connection, Process, wait_until};

use crate::support::{WORK, metric};

#[test]
fn the_stack_is_limited_on_both_tiers() {
    let server = WORK.serve(&["--max-stack", "1MiB"]);
    for _ in 0..2 {
        let ended = WORK.run(&server, &["depth", "server", "10000000"]);
        ended
            .assert_failure(1, "stack overflow: the recursion is too deep (the limit is set by --max-stack)");
        ended.assert_failure(1, "main.rl:");
    }
    assert_eq!(WORK.ask(&server, &["depth", "server", "10"]), "29524");

    let mut client = WORK.client_command(&server.url(), &["depth", "client", "10000000"]);
    let caught = Process::spawn(client.env("RPCC_MAX_STACK", "1MiB")).finish().success();
    assert!(
        caught.starts_with("(Err \"stack overflow") && caught.ends_with("RPCC_MAX_STACK)\", 29524)\n"),
        "{caught}"
    );
}

#[test]
fn memory_is_limited_on_both_tiers() {
    let server = WORK.serve(&["--max-step-memory", "8MiB", "--max-step-time", "10m"]);
    for arguments in [&["hoard", "server"][..], &["double"], &["show"]] {
        WORK.run(&server, arguments)
            .assert_failure(1, "out of memory (the limit is set by --max-step-memory)");
    }
    assert_eq!(WORK.ask(&server, &["fetch", "100000"]), "100000");

    let mut client = WORK.client_command(&server.url(), &["hoard", "client"]);
    let caught = Process::spawn(client.env("RPCC_MAX_MEMORY", "8MiB")).finish().success();
    assert_eq!(caught, "(Err \"out of memory (the limit is set by RPCC_MAX_MEMORY)\", 100000)\n");
}

#[test]
fn time_is_limited_in_compiled_code_and_in_the_runtime() {
    let server = WORK.serve(&["--max-step-time", "100ms", "--max-step-memory", "8GiB"]);
    for arguments in [&["spin"][..], &["nap", "600000"], &["show"]] {
        WORK.run(&server, arguments)
            .assert_failure(1, "ran out of time (the limit is set by --max-step-time)");
    }
    let server = WORK.serve(&[]);
    let mut client = WORK.client_command(&server.url(), &["nap", "600000"]);
    Process::spawn(client.env("RPCC_TIMEOUT", "100ms")).finish().assert_failure(1, "RPCC_TIMEOUT");
}

#[test]
fn long_steps_hold_up_no_other_client() {
    let server = WORK.serve(&["--max-step-time", "1h"]);
    let _spinners = [(); 3].map(|()| WORK.start(&server.url(), &["spin"]));
    server.wait_for_out("spinning\nspinning\nspinning\n");
    assert_eq!(WORK.ask(&server, &["down", "4"]), "14");
}

#[test]
fn steps_beyond_the_limit_are_shed() {
    let server = WORK.serve(&["--max-steps", "1", "--max-step-time", "1h"]);
    let _napper = WORK.start(&server.url(), &["nap", "600000"]);
    server.wait_for_out("napping");
    WORK.run_impatiently(&server.url(), &["where"]).assert_failure(1, "--max-steps");
}

#[test]
fn connections_beyond_the_limit_are_shed_until_one_closes() {
    let server = WORK.serve(&["--max-connections", "2"]);
    let held = [(); 2].map(|()| Connection::open(server.port).unwrap());
    WORK.run_impatiently(&server.url(), &["where"]).assert_failure(1, "--max-connections");
    drop(held);
    assert_eq!(WORK.ask(&server, &["where"]), "server");
}

#[test]
fn buffered_messages_are_bounded_together() {
    let server = WORK.serve(&["--max-buffered", "100KiB", "--metrics"]);
    let held = Connection::open(server.port).unwrap();
    let half_sent =
        [&b"POST /rpc HTTP/1.1\r\nhost: localhost\r\ncontent-length: 200000\r\n\r\n"[..], &[0; 90_000]]
            .concat();
    held.socket().write_all(&half_sent).unwrap();
    wait_until("the bytes have arrived", || metric(&server, "buffered_bytes") == 90_000);
    WORK.run_impatiently(&server.url(), &["send", "20000"]).assert_failure(1, "--max-buffered");
    drop(held);
    assert_eq!(WORK.ask(&server, &["send", "20000"]), "20000");
}

#[test]
fn slow_and_idle_peers_are_cut_off() {
    let server = WORK.serve(&["--max-transfer-time", "200ms", "--max-idle-time", "200ms"]);
    for start in [
        "POST /rpc HTTP/1.1\r\nx-slow: ",
        "POST /rpc HTTP/1.1\r\nhost: localhost\r\ncontent-length: 1000000\r\n\r\n",
    ] {
        let mut connection = Connection::open(server.port).unwrap();
        let mut drip = connection.socket().try_clone().unwrap();
        drip.write_all(start.as_bytes()).unwrap();
        std::thread::spawn(move || {
            wait_until("the server stops listening", || drip.write_all(b"x").is_err())
        });
        connection.answer().unwrap().assert_is(408, "--max-transfer-time");
    }
    assert_eq!(Connection::open(server.port).unwrap().socket().read(&mut [0]).unwrap(), 0);
}

#[test]
fn a_peer_that_does_not_take_its_answer_is_cut_off() {
    let server = WORK.serve(&[]);
    let (message, _) = WORK.record(&server, &["fetch", "30000000"], &[]).remove(0);
    let server = WORK.serve(&["--max-transfer-time", "200ms"]);
    let connection = Connection::open(server.port).unwrap();
    let head = format!("POST /rpc HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n", message.len());
    connection.socket().write_all(&[head.as_bytes(), &message].concat()).unwrap();
    server.wait_for_err("--max-transfer-time");
}

#[test]
fn a_bad_limit_is_wrong_usage() {
    WORK.server_ends(&["--max-message", "lots"]).assert_failure(2, "--max-message");
    let mut client = WORK.client_command("", &["local"]);
    Process::spawn(client.env("RPCC_MAX_STACK", "-1"))
        .finish()
        .assert_failure(2, "RPCC_MAX_STACK is not valid");
}
