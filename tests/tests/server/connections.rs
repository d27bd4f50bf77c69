//! Connections: what they cost while they wait, how their requests are told apart, and their end.

use std::io::{Read, Write};
use std::process::Command;

use rpcc_services::{Connection, Server, wait_until, with_body};

use crate::support::{Built, WORK, metric};

const POST: &str = "POST /rpc HTTP/1.1\r\nhost: localhost\r\n";
const HEALTH: &str = "GET /health HTTP/1.1\r\nhost: localhost\r\n\r\n";

fn message(arguments: &[&str]) -> Vec<u8> {
    WORK.record(&WORK.serve(&[]), arguments, &[]).remove(0).0
}

fn sent(server: &Server, bytes: &[u8]) -> Connection {
    let connection = Connection::open(server.port).unwrap();
    connection.socket().write_all(bytes).unwrap();
    connection
}

#[test]
fn a_connection_that_waits_holds_no_thread() {
    let server = WORK.serve(&["--metrics", "--max-steps", "1", "--max-step-time", "1h"]);
    let call = with_body(POST, &message(&["where"]));
    let _napper = WORK.start(&server.url(), &["nap", "600000"]);
    server.wait_for_out("napping");
    let starts = [&b""[..], HEALTH.as_bytes(), POST.as_bytes(), &call[..call.len() - 1], &call];
    let mut connections = starts.map(|start| [(); 40].map(|()| sent(&server, start)));
    wait_until("all are accepted", || metric(&server, "connections") > 200);
    assert!(server.threads() < 30, "{} threads", server.threads());
    for waiting_for_a_step in &mut connections[4] {
        waiting_for_a_step.answer().unwrap().assert_is(503, "--max-steps");
    }
}

#[test]
fn requests_are_told_apart_wherever_a_read_ends() {
    let (server, message) = (WORK.serve(&[]), message(&["where"]));
    let chunked = format!("{POST}transfer-encoding: chunked\r\n\r\n{:x}\r\n", message.len());
    let rest = [chunked.as_bytes(), &message, b"\r\n0\r\n\r\n", &with_body(POST, &message), b"\r\n"].concat();
    let mut connection = Connection::open(server.port).unwrap();
    for cut in 0..rest.len() {
        connection.socket().write_all(&[HEALTH.as_bytes(), &rest[..cut]].concat()).unwrap();
        connection.answer().unwrap().assert_is(200, "ok");
        connection.socket().write_all(&rest[cut..]).unwrap();
        (0..2).for_each(|_| connection.answer().unwrap().assert_is(200, "server"));
    }
    connection.socket().write_all(HEALTH.repeat(1000).as_bytes()).unwrap();
    (0..1000).for_each(|_| connection.answer().unwrap().assert_is(200, "ok"));
}

#[test]
fn a_body_that_no_route_reads_is_not_taken_for_a_request() {
    let server = WORK.serve(&[]);
    for start in ["POST /nowhere", "GET /health", "OPTIONS /rpc"] {
        let head = format!("{start} HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}\r\n\r\n", HEALTH.len());
        let mut connection = sent(&server, head.as_bytes());
        connection.answer().unwrap();
        connection.socket().write_all(HEALTH.as_bytes()).unwrap();
        assert!(connection.answer().is_err(), "{start}");
    }
}

#[test]
fn a_client_that_expects_100_continue_gets_it() {
    let (server, message) = (WORK.serve(&[]), message(&["where"]));
    let head = format!("{POST}expect: 100-continue\r\ncontent-length: {}\r\n\r\n", message.len());
    let mut connection = sent(&server, head.as_bytes());
    assert_eq!(connection.answer().unwrap().status, 100);
    connection.socket().write_all(&message).unwrap();
    connection.answer().unwrap().assert_is(200, "server");
}

#[test]
fn a_connection_is_closed_once_it_has_been_idle_too_long_after_a_request() {
    let server = WORK.serve(&["--max-idle-time", "1s", "--max-transfer-time", "1h"]);
    let mut connection = sent(&server, HEALTH.as_bytes());
    connection.answer().unwrap().assert_is(200, "ok");
    assert_eq!(connection.socket().read(&mut [0]).unwrap(), 0);
}

#[test]
fn answers_that_are_not_taken_count_against_max_buffered() {
    let fetch = with_body(POST, &message(&["fetch", "30000000"]));
    let server = WORK.serve(&["--max-buffered", "40MiB", "--metrics"]);
    let stalled = sent(&server, &fetch);
    wait_until("the answer waits", || metric(&server, "buffered_bytes") > 30_000_000);
    sent(&server, &fetch).answer().unwrap().assert_is(503, "--max-buffered");
    assert_eq!(WORK.ask(&server, &["fetch", "1000"]), "1000");
    drop(stalled);
    wait_until("the answer is dropped", || metric(&server, "buffered_bytes") == 0);
    assert_eq!(sent(&server, &fetch).answer().unwrap().status, 200);
}

#[test]
fn a_step_whose_answer_can_never_be_buffered_fails_and_writes_nothing() {
    let program = Built::new(
        r#"store calls : Ref {server} Int = ref 0;
           echo : String -server-> String = \text. do { calls := !calls + 1; text ++ text };
           length = \size. try (\u. String.length (echo (String.repeat size "x")));
           main = (length 60000, length 45000, (\server: u. !calls) ())"#,
    );
    let seen = program.ask(&program.serve(&["--max-buffered", "100KiB"]), &[]);
    assert!(seen.ends_with("--max-buffered)\", Ok 90000, 1)"), "{seen}");
}

#[test]
fn unfinished_heads_count_against_max_buffered() {
    let server = WORK.serve(&["--max-buffered", "100KiB", "--metrics"]);
    let head = format!("{POST}x-long: {}", "x".repeat(60_000));
    let _first = sent(&server, head.as_bytes());
    wait_until("the bytes have arrived", || metric(&server, "buffered_bytes") == head.len() as u64);
    sent(&server, head.as_bytes()).answer().unwrap().assert_is(503, "--max-buffered");
}

#[test]
fn connections_leave_open_files_for_the_rest() {
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -n 64 && exec \"$0\" --listen 127.0.0.1:0"]).arg(WORK.0.join("server"));
    let server = Server::start(&mut command);
    let _held = [(); 48].map(|()| Connection::open(server.port).unwrap());
    for _ in 0..100 {
        Connection::open(server.port).unwrap().answer().unwrap().assert_is(503, "ulimit -n");
    }
    assert!(!server.err().contains("fault=accept"), "{}", server.err());
}

#[test]
fn a_stopping_server_waits_for_a_request_to_arrive_and_for_its_answer_to_be_taken() {
    let fetch = with_body(POST, &message(&["fetch", "30000000"]));
    let (start, end) = fetch.split_at(fetch.len() - 1);
    let server = WORK.serve(&["--metrics"]);
    let mut connection = sent(&server, start);
    wait_until("the request has begun", || metric(&server, "buffered_bytes") > 0);
    server.signal("TERM");
    wait_until("it is stopping", || server.get("/health").status == 503);
    connection.socket().write_all(end).unwrap();
    assert!(connection.answer().unwrap().body.len() > 30_000_000);
    server.finish().success();
}

#[test]
fn a_stopping_server_gives_up_on_a_step_that_cannot_be_timed_out() {
    let program =
        Built::new(r#"main = (\server: u. do { Sys.printError "opening"; Sys.readFile "pipe" }) ()"#);
    rpcc_services::run(Command::new("mkfifo").arg(program.0.join("pipe")));
    let limits = ["--max-step-time=1s", "--max-transfer-time=200ms", "--max-store-wait=100ms"];
    let server = Server::start(program.server_command(&limits).current_dir(&program.0));
    let _client = program.start(&server.url(), &[]);
    server.wait_for_err("opening");
    server.signal("TERM");
    server.finish().assert_failure(1, "stopped without answering");
}

#[test]
fn the_documented_time_to_stop_covers_the_default_limits() {
    let number_after = |text: &str, marks: &[&str]| -> u64 {
        let rest = marks.iter().fold(text, |text, mark| text.split_once(mark).unwrap().1);
        rest.split(['s', '\n']).next().unwrap().parse().unwrap()
    };
    let help = WORK.server_ends(&["--help"]).success();
    let [transfer, step, store] = ["--max-transfer-time", "--max-step-time", "--max-store-wait"]
        .map(|flag| number_after(&help, &[flag, "[default: "]));
    let page = std::fs::read_to_string(rpcc_tests::root().join("docs/operations/deploy.md")).unwrap();
    assert!(number_after(&page, &["TimeoutStopSec="]) > 2 * transfer + 1 + step + store);
}

#[test]
fn memory_goes_back_to_the_system_after_large_steps() {
    let server = WORK.serve(&[]);
    let before = server.kilobytes("VmRSS");
    let clients = ["send", "fetch"].repeat(3).into_iter().flat_map(|command| {
        ["20000000", "8000000", "400000"].map(|size| WORK.start(&server.url(), &[command, size]))
    });
    clients.collect::<Vec<_>>().into_iter().for_each(|client| _ = client.finish().success());
    assert!(server.kilobytes("VmHWM") > before + 60_000);
    wait_until("the memory is given back", || server.kilobytes("VmRSS") < before + 30_000);
}
