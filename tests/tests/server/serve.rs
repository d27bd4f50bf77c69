//! `serve`: what it is given, what becomes of its response, and what the operator sees.

use std::io::{Read, Write};

use rpcc_services::{Connection, request};

use crate::support::{SITE, metric};

const FORM: &str = "content-type: application/x-www-form-urlencoded";

#[test]
fn a_request_arrives_decoded() {
    let server = SITE.serve(&[]);
    let response =
        request(server.port, "PATCH /echo//a%2Fb/%C3%A9+/?x=1+2&x=&&y&%3D=a=b", &["X-NOTE: é"], "");
    let wanted = r#"("PATCH", ["a/b", "é+"], [("x", "1 2"), ("x", ""), ("y", ""), ("=", "a=b")], Some "é")"#;
    assert_eq!(response.text(), wanted);
    assert_eq!(response.headers("x-content-type-options"), ["nosniff"]);
    let bytes = Vec::from_iter(0..=255);
    assert_eq!(request(server.port, "POST /body", &[], &bytes).body, bytes);
}

#[test]
fn the_servers_own_paths_never_reach_it() {
    let server = SITE.serve(&[]);
    server.get("/health").assert_is(200, "ok");
    server.get("/rpc").assert_is(405, "a call is a POST");
    for line in ["GET /metrics", "POST /health", "GET /rpc/watch"] {
        request(server.port, line, &[], "").assert_is(404, "calls go to /rpc");
    }
    assert_eq!(server.get("/").text(), "there is nothing here\n");
}

#[test]
fn bad_input_gets_a_4xx_that_names_the_cause() {
    let server = SITE.serve(&["--max-message", "1KiB"]);
    let multipart = "content-type: multipart/form-data; boundary=b";
    let part = |header: &str, content: &[u8]| {
        [b"--b\r\n", header.as_bytes(), b"\r\n\r\n", content, b"\r\n--b--"].concat()
    };
    type Case<'a> = (&'a str, &'a [&'a str], &'a [u8], u16, &'a str);
    let cases: [Case; 15] = [
        ("GET /echo/%FF", &[], b"", 400, "the path has a malformed escape"),
        ("GET /echo?q=100%", &[], b"", 400, "the query has a malformed escape"),
        ("POST /body", &[], &[0; 1025], 413, "--max-message"),
        ("POST /tasks", &[], b"", 400, "the body is empty"),
        ("POST /tasks", &[], br#"{"title": "a"}"#, 400, "done"),
        ("POST /tasks", &[], b"\"\xe9\"", 400, "not UTF-8"),
        ("POST /tasks", &[], b"\xff\xfe\x00\xd8a", 400, "not UTF-16"),
        ("POST /tasks", &["content-type: text/x; charset=KOI8-R"], b"\"\xe9\"", 400, "charset koi8-r"),
        ("POST /tasks", &["content-encoding: gzip"], b"\x1f\x8b", 400, "Content-Encoding gzip"),
        ("POST /form", &[], b"a=1", 400, "a form's Content-Type must be"),
        ("POST /form", &[FORM], b"a=%E9", 400, "malformed escape"),
        ("POST /form", &["content-type: multipart/form-data"], b"", 400, "names no boundary"),
        ("POST /form", &[multipart], b"--b\r\n", 400, "ends before its last boundary"),
        ("POST /form", &[multipart], &part("x: y", b""), 400, "has no name"),
        (
            "POST /form",
            &[multipart],
            &part("content-disposition: form-data; name=a", b"\xff"),
            400,
            "field a is not",
        ),
    ];
    for (line, headers, body, status, cause) in cases {
        request(server.port, line, headers, body).assert_is(status, cause);
    }
    assert_eq!(server.get("/writes").text(), "0");
}

#[test]
fn json_comes_in_chunks_with_a_charset_or_with_a_byte_order_mark() {
    let server = SITE.serve(&[]);
    let task = r#"{"title":"é€😀","done":true}"#;
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{task}").encode_utf16().flat_map(unit).collect();
    let bodies: [(&str, Vec<u8>); 5] = [
        ("application/json; charset=\"UTF-8\"", task.into()),
        ("text/plain", format!("\u{feff}{task}\r\n").into()),
        ("application/json", utf16(u16::to_le_bytes)),
        ("application/json", utf16(u16::to_be_bytes)),
        (
            "application/json;charset=ISO-8859-1",
            b"{\"title\":\"\xe9\x80\\ud83d\\ude00\",\"done\":true}".into(),
        ),
    ];
    for (media_type, body) in bodies {
        request(server.port, "POST /tasks", &[&format!("content-type: {media_type}")], body)
            .assert_is(201, "");
    }
    let mut connection = Connection::open(server.port).unwrap();
    let mut chunked =
        b"POST /tasks HTTP/1.1\r\nhost: localhost\r\ntransfer-encoding: chunked\r\n\r\n".to_vec();
    task.bytes().for_each(|byte| chunked.extend([b'1', b'\r', b'\n', byte, b'\r', b'\n']));
    connection.socket().write_all(&[&chunked[..], b"0\r\n\r\n"].concat()).unwrap();
    connection.answer().unwrap().assert_is(201, "6");
    assert_eq!(server.get("/tasks").text(), format!("[{}]", [task; 6].join(",")));
}

#[test]
fn a_failure_or_a_response_that_cannot_be_sent_is_a_bare_500_and_writes_nothing() {
    let server = SITE.serve(&[]);
    for target in [
        "/fail",
        "/reply?status=200&name=x&value=a%0D%0ASet-Cookie:+b",
        "/reply?status=200&name=x%0Ay",
        "/reply?status=200&name=",
        "/reply?status=101&name=x",
        "/reply?status=65736&name=x",
        "/away?to=/%0Ax",
    ] {
        let response = request(server.port, &format!("POST {target}"), &[], "");
        assert_eq!((response.status, response.text()), (500, "the server has failed\n".into()), "{target}");
        assert!(response.headers("set-cookie").is_empty());
    }
    assert_eq!(server.get("/writes").text(), "0");
    server.wait_for_err(r#"route=serve method=POST path="/away" status=500"#);
    assert!(
        server.err().contains("position=\"main.rl:") && !server.err().contains("secret"),
        "{}",
        server.err()
    );
}

#[test]
fn a_header_goes_out_in_utf_8() {
    let server = SITE.serve(&[]);
    let response = request(server.port, "GET /away?to=/caf%C3%A9", &[], "");
    assert_eq!(response.status, 303);
    assert_eq!(response.headers("location"), ["/café"]);
}

#[test]
fn the_server_alone_says_where_a_response_ends() {
    let server = SITE.serve(&[]);
    let mut connection = Connection::open(server.port).unwrap();
    for (query, body) in [
        ("200&name=Content-Length&value=1", "body"),
        ("200&name=transfer-encoding&value=chunked", "body"),
        ("204&name=x", ""),
        ("200&name=connection&value=close", "body"),
        ("200&name=x", "body"),
    ] {
        assert_eq!(
            connection.request("GET", &format!("/reply?status={query}"), "", b"").unwrap().text(),
            body
        );
    }
}

#[test]
fn a_head_is_answered_from_a_get() {
    let server = SITE.serve(&[]);
    let (connection, mut seen) = (Connection::open(server.port).unwrap(), String::new());
    connection
        .socket()
        .write_all(b"HEAD /tasks HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n")
        .unwrap();
    connection.socket().read_to_string(&mut seen).unwrap();
    assert!(
        seen.starts_with("HTTP/1.1 200")
            && seen.contains("content-length: 2\r\n")
            && seen.ends_with("\r\n\r\n"),
        "{seen}"
    );
}

#[test]
fn users_text_stays_text_in_a_view() {
    let server = SITE.serve(&[]);
    let response = request(server.port, "GET /view?to=javascript:go()&text=%3Cb%3E", &[], "");
    assert_eq!(response.text(), "<a>&lt;b&gt;</a>");
    assert_eq!(response.headers("content-type"), ["text/html; charset=utf-8"]);
}

#[test]
fn handlers_that_conflict_each_write_once() {
    let server = SITE.serve(&[]);
    let count =
        || (0..10).map(|_| request(server.port, "POST /count", &[], "").text().parse().unwrap()).collect();
    let mut counts: Vec<u32> = std::thread::scope(|scope| {
        [(); 8].map(|()| scope.spawn(count)).map(|thread| -> Vec<u32> { thread.join().unwrap() }).concat()
    });
    counts.sort();
    assert_eq!(counts, Vec::from_iter(1..=80));
}

#[test]
fn only_an_allowed_origin_gets_a_preflight_and_may_read() {
    let server = SITE.serve(&["--allow-origin", "https://front.test"]);
    let preflight = |origin| {
        let headers =
            [origin, "access-control-request-method: PUT", "access-control-request-headers: authorization"];
        request(server.port, "OPTIONS /echo", &headers, "")
    };
    let allowed = preflight("origin: https://front.test");
    assert_eq!(allowed.status, 204);
    for (name, value) in [("origin", "https://front.test"), ("methods", "PUT"), ("headers", "authorization")]
    {
        assert_eq!(allowed.headers(&format!("access-control-allow-{name}")), [value]);
    }
    let other = preflight("origin: https://other.test");
    other.assert_is(200, "OPTIONS");
    assert!(!other.head.contains("access-control") && other.headers("vary") == ["origin"], "{other:?}");
    let failed = request(server.port, "GET /fail", &["origin: https://front.test"], "");
    assert_eq!(failed.headers("access-control-allow-origin"), ["https://front.test"]);
}

#[test]
fn logs_and_metrics_have_statuses_and_no_secrets() {
    let server = SITE.serve(&["--metrics", "--log-requests"]);
    let token = "secret".repeat(8);
    request(server.port, &format!("POST /echo/{token}?q=secret"), &["cookie: a=secret"], "secret");
    for path in ["/tasks", "/fail", "/missing"] {
        server.get(path);
    }
    let count = |status| metric(&server, &format!("responses_total{{route=\"serve\",status=\"{status}\"}}"));
    assert_eq!([200, 404, 500].map(count), [2, 1, 1]);
    server.wait_for_err(r#"route=serve method=GET path="/missing" status=404 us="#);
    assert!(server.err().contains(r#"path="/echo/..." status=200"#) && !server.err().contains("secret"));
}
