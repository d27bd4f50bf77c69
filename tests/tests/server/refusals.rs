//! Messages that are cut short, altered, too large or from elsewhere. The server names the cause and goes on.

use std::io::Write;
use std::net::Shutdown;

use rpcc_services::{Answer, Connection, Proxy};

use crate::support::{AUTHENTICATE, STATE, WORK};

#[test]
fn every_truncation_is_refused() {
    let server = AUTHENTICATE.serve(&[]);
    for (message, answer) in AUTHENTICATE.record(&server, &[], &["ezra:opensesame"]) {
        for length in 0..message.len() {
            server.post(&message[..length]).assert_is(400, "truncated");
        }
        server.post(&[&message[..], &[0]].concat()).assert_is(400, "bytes after its end");
        assert_eq!(server.post(&message).body[0], answer.body[0]);
    }
    let mut connection = Connection::open(server.port).unwrap();
    connection
        .socket()
        .write_all(b"POST /rpc HTTP/1.1\r\nhost: localhost\r\ncontent-length: 100\r\n\r\nshort")
        .unwrap();
    connection.socket().shutdown(Shutdown::Write).unwrap();
    connection.answer().unwrap().assert_is(400, "truncated");
}

#[test]
fn a_continuation_can_be_neither_read_nor_altered() {
    let server = WORK.serve(&[]);
    let (resumption, _) = WORK.record(&server, &["hold", "20"], &[]).remove(1);
    assert!(!resumption.windows(5).any(|bytes| bytes == b"xxxxx"));
    // Before the seal are the version, the kind, a length and the continuation's kind; after it, an empty string.
    let start = 4 + usize::from(resumption[2] >= 0x80);
    for index in start..resumption.len() - 1 {
        let mut altered = resumption.clone();
        altered[index] ^= 0x10;
        server.post(&altered).assert_is(400, "a seal was altered");
    }
    assert_eq!(server.post(&resumption).status, 200);
}

#[test]
fn a_message_past_the_limit_is_refused_in_either_direction() {
    let server = WORK.serve(&["--max-message", "10KiB"]);
    for command in ["send", "fetch"] {
        for size in ["11000", "20000000"] {
            WORK.run(&server, &[command, size])
                .assert_failure(1, "too large (the limit is set by --max-message)");
        }
        assert_eq!(WORK.ask(&server, &[command, "10000"]), "10000");
        let mut client = WORK.client_command(&server.url(), &[command, "2000"]);
        rpcc_services::Process::spawn(client.env("RPCC_MAX_MESSAGE", "1KiB"))
            .finish()
            .assert_failure(1, "RPCC_MAX_MESSAGE");
    }
    let mut connection = Connection::open(server.port).unwrap();
    let chunks = format!(
        "POST /rpc HTTP/1.1\r\nhost: localhost\r\ntransfer-encoding: chunked\r\n\r\n{}",
        "1\r\nx\r\n".repeat(11000)
    );
    connection.socket().write_all(chunks.as_bytes()).unwrap();
    connection.answer().unwrap().assert_is(413, "--max-message");
}

#[test]
fn a_client_of_another_program_or_format_is_out_of_date() {
    let server = WORK.serve(&[]);
    AUTHENTICATE.run(&server, &[]).assert_failure(1, "out of date");
    server.post(&[2, 0]).assert_is(400, "version");
}

#[test]
fn pages_of_other_origins_are_refused_unless_allowed() {
    let server = WORK.serve(&["--allow-origin", "https://friend.example"]);
    let (message, _) = WORK.record(&server, &["where"], &[]).remove(0);
    let status = |headers| {
        Connection::open(server.port).unwrap().request("POST", "/rpc", headers, &message).unwrap().status
    };
    assert_eq!(status("origin: http://localhost\r\n"), 200);
    assert_eq!(status("origin: https://friend.example\r\n"), 200);
    assert_eq!(status("origin: https://stranger.example\r\n"), 403);
    assert_eq!(status("origin: null\r\n"), 403);
    assert_eq!(status("origin: https://localhost\r\nsec-fetch-site: cross-site\r\n"), 403);
}

#[test]
fn the_client_checks_replies_too() {
    let server = WORK.serve(&[]);
    for (body, cause) in
        [(&[0, 9, b'a'][..], "truncated"), (&[0, 2, 0xff], "not UTF-8"), (&[7], "unknown kind of reply")]
    {
        let proxy = Proxy::start(server.port, |_, _| Some(Answer { status: 200, body: body.to_vec() }));
        WORK.start(&proxy.url(), &["where"]).finish().assert_failure(1, cause);
    }
}

/// `RPCC_MUTATIONS` sets how many.
#[test]
fn the_server_outlives_mutated_messages() {
    let count = std::env::var("RPCC_MUTATIONS").map_or(10_000, |count| count.parse().unwrap());
    let server = STATE.serve(&["--max-step-time", "200ms"]);
    let commands = [&["confirm"][..], &["cell"], &["ring"], &["add", "5"], &["chat", "1"]];
    let seeds: Vec<_> =
        commands.iter().flat_map(|arguments| STATE.record(&server, arguments, &["a", "b"])).collect();
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    let mut connection = Connection::open(server.port).unwrap();
    let mut accepted = 0;
    for _ in 0..count {
        let mut message = seeds[below(seeds.len())].0.clone();
        for _ in 0..=below(3) {
            let at = below(message.len());
            match below(4) {
                0 => message[at] ^= 1 << below(8),
                1 => message[at] = below(5) as u8,
                2 => message.insert(at, below(256) as u8),
                _ => _ = message.remove(at),
            }
        }
        let answer = connection.post(&message).unwrap();
        assert!(matches!(answer.status, 200 | 400), "{message:?} got {answer:?}");
        accepted += usize::from(answer.status == 200);
    }
    assert!((1..count / 2).contains(&accepted));
    assert_eq!(STATE.ask(&server, &["ring"]), "(False, True)");
}
