//! The native client against what may stand between it and its server: proxies that frame, compress, drip,
//! redirect, or ask it to wait.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use rpcc_services::{Connection, Ended, Mock, Nginx, Process, Proxy, with_body};

use crate::support::{Built, STATE, WORK};

/// The result of `where`.
const REPLY: &[u8] = b"\x00\x07server";
const OK: &str = "HTTP/1.1 200 OK\r\n";

fn call(url: &str, settings: &[(&str, &str)]) -> Ended {
    Process::spawn(WORK.client_command(url, &["where"]).envs(settings.iter().copied())).finish()
}

/// A peer that gives this response to each request, and then closes.
fn answering(response: impl Into<Vec<u8>>) -> Mock {
    let response = response.into();
    Mock::start(move |_, _, mut client| client.write_all(&response).and(Err(ErrorKind::Other.into())))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

fn coded(coding: &str, body: &[u8]) -> Vec<u8> {
    with_body(&format!("{OK}content-encoding: {coding}\r\n"), body)
}

#[test]
fn every_framing_and_coding_of_a_reply_is_read() {
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    zlib.write_all(REPLY).unwrap();
    let chunk = format!("{OK}transfer-encoding: gzip, chunked\r\n\r\n{:x}\r\n", gzip(REPLY).len());
    for response in [
        with_body(&format!("HTTP/1.1 103 Early Hints\r\n\r\n{OK}"), REPLY),
        format!("{OK}Transfer-Encoding: chunked\r\n\r\n2\r\n\x00\x07\r\n6;x\r\nserver\r\n0\r\nA: b\r\n\r\n")
            .into(),
        [b"HTTP/1.0 200 OK\r\n\r\n", REPLY].concat(),
        coded("identity", REPLY),
        coded("GZip", &[gzip(&REPLY[..3]), gzip(&REPLY[3..])].concat()),
        coded("deflate, gzip", &gzip(&zlib.finish().unwrap())),
        [chunk.as_bytes(), &gzip(REPLY), b"\r\n0\r\n\r\n"].concat(),
    ] {
        assert_eq!(call(&answering(response).url(), &[]).success(), "server\n");
    }
}

#[test]
fn a_response_that_is_no_reply_is_a_failure_that_says_what_it_is() {
    let whole = with_body(OK, REPLY);
    for (response, cause) in [
        (b"SSH-2.0-OpenSSH\r\n\r\n".to_vec(), "its answer is not HTTP"),
        (with_body(&format!("{OK}content-length: 7\r\n"), REPLY), "its answer is not HTTP"),
        (whole[..10].to_vec(), "closed before the answer was complete"),
        (whole[..whole.len() - 1].to_vec(), "closed before the answer was complete"),
        (coded("br", REPLY), "other than gzip"),
        (coded("gzip", &gzip(REPLY)[..20]), "compressed, and damaged"),
        (coded("gzip", &gzip(&vec![0; 200_000])), "RPCC_MAX_MESSAGE"),
        ([b"HTTP/1.0 200 OK\r\n\r\n", &[0; 200_000][..]].concat(), "RPCC_MAX_MESSAGE"),
        (with_body("HTTP/1.1 302 Found\r\nlocation: /login\r\n", b"Found"), "302, a redirect"),
        (with_body(&format!("{OK}content-type: text/html\r\n"), b"<p>Log in"), "a web page"),
        (with_body("HTTP/1.1 500 Oops\r\n", &[b'x'; 200_000]), "HTTP status 500"),
        (
            with_body("HTTP/1.1 403 No\r\ncontent-encoding: gzip\r\n", &gzip(b"keep out")),
            "refused the request: keep out",
        ),
    ] {
        call(&answering(response).url(), &[("RPCC_MAX_MESSAGE", "100KiB"), ("RPCC_RETRY_TIME", "1ms")])
            .assert_failure(1, cause);
    }
}

#[test]
fn the_timeout_bounds_an_answer_that_drips() {
    let head = format!("{OK}content-length: 60000\r\n\r\n");
    let hints = "HTTP/1.1 103 Early Hints\r\n\r\n";
    for (start, drop) in [
        (format!("{OK}x-slow: "), "x"),
        (head.replace("200", "503"), "x"),
        (head, "x"),
        (String::new(), hints),
    ] {
        let mock = Mock::start(move |_, _, mut client| {
            client.write_all(start.as_bytes())?;
            loop {
                client.write_all(drop.as_bytes())?;
                std::thread::sleep(Duration::from_millis(10));
            }
        });
        call(&mock.url(), &[("RPCC_TIMEOUT", "200ms")]).assert_failure(1, "RPCC_TIMEOUT");
    }
}

#[test]
fn the_timeout_bounds_a_request_that_is_not_taken_and_a_handshake_that_stalls() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    for scheme in ["http", "https"] {
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let mut client = WORK.client_command(&url, &["send", "30000000"]);
        let ended = Process::spawn(client.env("RPCC_TIMEOUT", "200ms")).finish();
        // A machine without authorities gets no further than that.
        ended.assert_failure(1, if ended.err.contains("trusted") { "certificates" } else { "RPCC_TIMEOUT" });
    }
}

#[test]
fn the_client_waits_as_long_as_retry_after_says_or_gives_up() {
    let dates = "date: Sun, 06 Nov 1994 08:49:37 GMT\r\nretry-after: Sun, 06 Nov 1994 08:49:38 GMT";
    for (status, wait) in [(503, "retry-after: 1"), (429, dates)] {
        let arrivals = Arc::<Mutex<Vec<Instant>>>::default();
        let noted = arrivals.clone();
        let mock = Mock::start(move |_, _, mut client| {
            let mut arrivals = noted.lock().unwrap();
            arrivals.push(Instant::now());
            let refusal = format!("HTTP/1.1 {status} Later\r\n{wait}\r\n");
            client.write_all(&with_body(if arrivals.len() == 1 { &refusal } else { OK }, REPLY))
        });
        assert_eq!(call(&mock.url(), &[]).success(), "server\n");
        assert!(
            matches!(arrivals.lock().unwrap()[..], [first, second] if second - first >= Duration::from_secs(1))
        );
    }
    for head in ["HTTP/1.1 503 Later\r\nretry-after: 7200\r\n", "HTTP/1.1 429 Enough\r\n"] {
        call(&answering(with_body(head, b"not today")).url(), &[("RPCC_RETRY_TIME", "1h")])
            .assert_failure(1, "not today");
    }
    for (seconds, cause) in [("60", "a wait of 60 s"), ("99999999999999999999", "set by RPCC_RETRY_TIME")] {
        let head = format!("HTTP/1.1 503 Later\r\nretry-after: {seconds}\r\n");
        call(&answering(with_body(&head, b"")).url(), &[]).assert_failure(1, cause);
    }
}

#[test]
fn a_repeat_that_may_have_outlived_its_record_does_not_write_again() {
    let server = STATE.serve(&["--max-answer-age", "100ms"]);
    let is_first = AtomicBool::new(true);
    let proxy = Proxy::start(server.port, move |message, deliver| {
        let answer = deliver(message);
        if is_first.swap(false, Ordering::SeqCst) {
            std::thread::sleep(Duration::from_millis(500));
            return None;
        }
        answer
    });
    let ended = STATE.start(&proxy.url(), &["add", "1"]).finish();
    // If the sweep is late, the record is still there to answer.
    assert!(ended.err.contains("--max-answer-age") || ended.out == "1\n", "{ended:?}");
    assert_eq!(STATE.ask(&server, &["add", "0"]), "1");
}

#[test]
fn an_old_repeat_is_refused_only_if_it_would_write_and_has_no_record() {
    let [add, read] =
        [&["add", "1"][..], &["blobs"]].map(|call| STATE.record(&STATE.serve(&[]), call, &[]).remove(0));
    let server = STATE.serve(&[]);
    let repeat = |message: &[u8], age: &str| {
        let headers = format!("rpcc-age: {age}\r\n");
        Connection::open(server.port).unwrap().request("POST", "/rpc", &headers, message).unwrap()
    };
    for age in ["301000", "99999999999999999999999", "-1"] {
        repeat(&add.0, age).assert_is(400, "--max-answer-age");
    }
    assert_eq!(repeat(&read.0, "301000"), read.1);
    assert_eq!([repeat(&add.0, "1000"), repeat(&add.0, "301000")], [add.1.clone(), add.1]);
}

#[test]
fn the_references_that_a_client_has_sent_count_against_its_memory() {
    let program = Built::new(
        r#"keep : List (Ref {client} Int) -server-> Unit = \cells. ();
           main = List.each (\round. keep (List.map (\n. ref n) (List.range 0 1000))) (List.range 0 100)"#,
    );
    let server = program.serve(&[]);
    let mut client = program.client_command(&server.url(), &[]);
    Process::spawn(client.env("RPCC_MAX_MEMORY", "8MiB")).finish().assert_failure(1, "RPCC_MAX_MEMORY");
    program.run(&server, &[]).success();
}

#[test]
#[ignore = "needs nginx and openssl"]
fn nginx_may_compress_and_throttle() {
    let server = WORK.serve(&[]);
    let fetch = |directives: &str, timeout: &str| {
        let nginx = Nginx::with(&[server.port], directives);
        let mut client =
            WORK.client_command(&format!("https://localhost:{}", nginx.tls_port), &["fetch", "1000000"]);
        Process::spawn(
            client.env("SSL_CERT_FILE", &nginx.certificates.authority).env("RPCC_TIMEOUT", timeout),
        )
        .finish()
    };
    fetch("limit_rate 20k;", "2s").assert_failure(1, "RPCC_TIMEOUT");
    // Only a compressed answer gets through in time.
    assert_eq!(fetch("limit_rate 20k; gzip on; gzip_types *;", "30s").success(), "1000000\n");
}
