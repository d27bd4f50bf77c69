//! The `Host` of a request, which keeps pages on rebound names from a local server.

use std::io::Write;

use rpcc_services::{Answer, Connection, Nginx, with_body};

use crate::support::WORK;

fn ask(port: u16, head: &str, body: &[u8]) -> Answer {
    let mut connection = Connection::open(port).unwrap();
    connection.socket().write_all(&with_body(head, body)).unwrap();
    connection.answer().unwrap()
}

#[test]
fn a_rebound_name_is_refused_on_every_route_unless_allowed() {
    let [plain, allowing] =
        [&["--metrics"][..], &["--metrics", "--allow-host", "dev.test"]].map(|flags| WORK.serve(flags));
    let (message, _) = WORK.record(&plain, &["where"], &[]).remove(0);
    for route in ["POST /rpc", "GET /health", "GET /metrics"] {
        let from = |name: &str, port: u16| {
            let headers = format!("host: {name}:{port}\r\norigin: http://{name}:{port}\r\n");
            ask(port, &format!("{route} HTTP/1.1\r\n{headers}"), &message)
        };
        from("dev.test", plain.port).assert_is(403, "--allow-host");
        from("other.test", allowing.port).assert_is(403, "--allow-host");
        assert_eq!([from("dev.test", allowing.port).status, from("localhost", plain.port).status], [200; 2]);
    }
    let whole_url = format!("GET http://dev.test:{}/health HTTP/1.1\r\nhost: localhost\r\n", plain.port);
    ask(plain.port, &whole_url, &[]).assert_is(403, "--allow-host");
    assert!(!plain.err().contains("dev.test"));
    WORK.server_ends(&["--allow-host", "https://dev.test"]).assert_failure(2, "without scheme or port");
}

#[test]
fn a_request_needs_one_host_unless_it_is_a_load_balancers_check() {
    let server = WORK.serve(&[]);
    let ask = |head| ask(server.port, head, &[]);
    for head in ["POST /rpc HTTP/1.1\r\n", "POST /rpc HTTP/1.0\r\n", "GET /health HTTP/1.1\r\n"] {
        ask(head).assert_is(400, "no Host");
    }
    ask("GET /health HTTP/1.1\r\nhost: localhost\r\nhost: localhost\r\n").assert_is(400, "repeated");
    ask("GET /health HTTP/1.0\r\n").assert_is(200, "ok");
}

#[test]
#[ignore = "needs nginx and openssl"]
fn a_public_name_passes_nginx_with_or_without_the_flag() {
    for (flags, strangers) in [(&[][..], 200), (&["--allow-host", "app.example.com"], 403)] {
        let server = WORK.serve(flags);
        let (message, _) = WORK.record(&server, &["where"], &[]).remove(0);
        let nginx = Nginx::start(&[server.port]);
        let status =
            |headers: &str| ask(nginx.port, &format!("POST /rpc HTTP/1.1\r\n{headers}"), &message).status;
        assert_eq!(status("host: app.example.com\r\n"), 200);
        assert_eq!(status("host: app.example.com\r\norigin: https://app.example.com\r\n"), 200);
        assert_eq!(status("host: other.example.com\r\n"), strangers);
    }
}
