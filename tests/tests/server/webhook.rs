//! The example that takes a signed webhook, stores it, and passes it on by a job.

use std::io::Write;
use std::sync::{Arc, Mutex};

use rpcc_services::{Call, Connection, Mock, Server, wait_until, with_body};

use crate::support::Built;

const BODY: &str = r#"{"action":"opened"}"#;
/// From Python's `hmac`, with the key `sesame`.
const SIGNATURE: &str = "04537c9f32ded0c28669e6011e4c6887bb2a006ce2f0cfd426e757c682a95a4d";

#[test]
fn a_signed_event_is_passed_on_once_the_target_is_up_and_a_forged_one_is_refused() {
    let calls = Arc::<Mutex<Vec<Call>>>::default();
    let noted = calls.clone();
    let target = Mock::start(move |head, body, mut peer| {
        let mut calls = noted.lock().unwrap();
        calls.push(Call { head: head.into(), body: String::from_utf8_lossy(body).into() });
        peer.write_all(&with_body(
            if calls.len() < 3 { "HTTP/1.1 503 Down\r\n" } else { "HTTP/1.1 200 OK\r\n" },
            b"",
        ))
    });
    let built = Built::new(include_str!("../../../examples/webhook/main.rl"));
    let mut command = built.server_command(&["--allow-outbound", "127.0.0.1", "--job-delay", "10ms"]);
    let server = Server::start(command.env("WEBHOOK_SECRET", "sesame").env("FORWARD_TO", target.url()));
    let post = |id: &str, body: &str| {
        let headers = format!("x-github-delivery: {id}\r\nx-hub-signature-256: sha256={SIGNATURE}\r\n");
        Connection::open(server.port)
            .unwrap()
            .request("POST", "/webhook", &headers, body.as_bytes())
            .unwrap()
            .status
    };
    assert_eq!([post("a", BODY), post("a", BODY), post("b", "{}")], [202, 202, 401]);
    wait_until("it has been passed on", || server.get("/status").text() == "1 stored, 0 to pass on\n");
    let calls = calls.lock().unwrap();
    assert!(calls.len() == 3 && calls.iter().all(|call| call.body == BODY && call.key() == calls[0].key()));
}
