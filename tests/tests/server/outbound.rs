//! What `Http.send` sends and gives, on each tier and in the evaluator, against a service that misbehaves.

use std::process::Command;
use std::sync::LazyLock;

use rpcc_services::{Nginx, Outside, Process, Server, free_port};

use crate::support::{Built, metric};

static FETCH: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/fetch.rl")));

const ALLOW: [&str; 2] = ["--allow-outbound", "127.0.0.1"];

/// The program's line for each request.
fn fetch(command: &mut Command, tier: &str, requests: &[String]) -> Vec<String> {
    let input: String = requests.iter().map(|request| format!("{tier} {request}\n")).collect();
    let seen = rpcc_tests::run(command, input.as_bytes());
    assert_eq!(seen.status, Some(0), "{}", seen.stderr);
    seen.stdout.lines().map(str::to_owned).collect()
}

fn on_server(server: &Server, request: String) -> String {
    fetch(&mut FETCH.client_command(&server.url(), &[]), "server", &[request]).concat()
}

/// Each case is a request, and a part of its line. The limits are a time and a size.
fn holds_everywhere([time, size]: [&str; 2], cases: &[(String, &str)]) {
    let server = FETCH.serve(&[ALLOW, ["--max-outbound-time", time], ["--max-outbound-size", size]].concat());
    let requests: Vec<String> = cases.iter().map(|(request, _)| request.clone()).collect();
    let mut evaluator = rpcc_tests::rpcc!();
    evaluator.arg("eval").arg(FETCH.0.join("main.rl"));
    let client = || FETCH.client_command(&server.url(), &[]);
    for (mut command, tier) in [(client(), "server"), (client(), "client"), (evaluator, "server")] {
        command.env("RPCC_MAX_OUTBOUND_TIME", time).env("RPCC_MAX_OUTBOUND_SIZE", size);
        let lines = fetch(&mut command, tier, &requests);
        assert_eq!(lines.len(), cases.len());
        for ((request, wanted), line) in cases.iter().zip(lines) {
            assert!(line.contains(wanted), "{tier} {request} gave {line:?} from {command:?}");
        }
    }
}

#[test]
fn any_status_is_ok_and_any_fault_an_err_that_names_its_cause() {
    let outside = Outside::start();
    let get = |path| format!("GET {}", outside.url(path));
    let post = |path, rest| format!("post {} {rest}", outside.url(path));
    holds_everywhere(
        ["30s", "30000"],
        &[
            (post("/é", "thé x-a b"), "200 noted POST thé"),
            (post("/", "text content-length 1"), "200 noted POST text"),
            (post("/", "text x-name Zoë"), "200 noted POST text"),
            (get("/status/500"), "500 - so"),
            (format!("HEAD {}", outside.url("/gzip")), "200 noted "),
            (get("/gzip"), "200 noted aaaaaaaa"),
            (post("/redirect/302?/", "text x-a b"), "200 noted GET "),
            (post("/redirect/307?/redirect/308?/", "text x-a b"), "200 noted POST text"),
            (get("/redirect/302?"), "more than 10 redirects"),
            (get("/redirect/302?ftp://127.0.0.1/"), "redirects to a URL that does not start with http"),
            (get("/reset"), "closed before the answer was complete"),
            (get("/short"), "closed before the answer was complete"),
            (get("/garbage"), "its answer is not HTTP"),
            (get("/endless"), "is too large (the limit is set by"),
            (format!("GET http://127.0.0.1:{}", free_port()), "Connection refused"),
            ("GET /tasks".to_owned(), "its URL does not start with http"),
            (get("/").replace("//", "//ada:secret@"), "belong in an Authorization header"),
            (get("/").replace("GET", "G(T"), "its method is not valid"),
            (post("/", "text x-a b|x-b:c"), "the header x-a has a line break"),
        ],
    );
    assert!(outside.calls().iter().all(|call| call.header("x-b").is_none()));
    assert!(outside.calls().iter().any(|call| call.header("x-name") == Some("Zoë")));
}

#[test]
fn the_limits_cover_a_slow_body_and_a_compressed_one() {
    let outside = Outside::start();
    let get = |path| format!("GET {}", outside.url(path));
    holds_everywhere(["200ms", "1MiB"], &[(get("/stall"), "timed out"), (get("/drip"), "timed out")]);
    holds_everywhere(["30s", "19999"], &[(get("/gzip"), "too large")]);
}

#[test]
fn credentials_follow_a_redirect_only_within_their_origin() {
    let (first, other, server) = (Outside::start(), Outside::start(), FETCH.serve(&ALLOW));
    let url = first.url(&format!("/redirect/307?/redirect/307?{}", other.url("/")));
    assert_eq!(on_server(&server, format!("PUT {url} text authorization secret")), "200 noted PUT text");
    let calls = [first.calls(), other.calls()].concat();
    let seen: Vec<_> = calls.iter().map(|call| call.header("authorization")).collect();
    assert_eq!(seen, [Some("secret"), Some("secret"), None]);
}

#[test]
fn each_request_of_a_server_has_a_key_unless_the_program_gives_one() {
    let (outside, server) = (Outside::start(), FETCH.serve(&ALLOW));
    for rest in ["", "", "text Idempotency-Key mine"] {
        on_server(&server, format!("POST {} {rest}", outside.url("/")));
    }
    let calls = outside.calls();
    assert!(calls[0].key().len() == 32 && calls[0].key() != calls[1].key());
    assert_eq!((calls[2].key(), calls[2].head.matches("Idempotency-Key").count()), ("mine", 1));
}

#[test]
fn a_server_reaches_loopback_only_where_a_flag_names_it_also_after_a_redirect() {
    let (named, other) = (Outside::start(), Outside::start());
    let server = FETCH.serve(&["--metrics", "--allow-outbound", &format!("127.0.0.1:{}", named.port())]);
    let by_name = format!("http://localhost:{}/?token=hunter2", named.port());
    for url in [other.url("/"), by_name, named.url(&format!("/redirect/302?{}", other.url("/")))] {
        let line = on_server(&server, format!("GET {url}"));
        assert!(line.ends_with("is not a public address, and --allow-outbound does not name it"), "{line}");
    }
    assert_eq!((named.calls().len(), other.calls().len()), (1, 0));
    on_server(&server, format!("GET {}", named.url("/status/404")));
    let count = |status| metric(&server, &format!("outbound_requests_total{{status=\"{status}\"}}"));
    assert_eq!(["error", "2xx", "4xx"].map(count), [3, 0, 1]);
    server.signal("TERM");
    let log = server.finish().err;
    assert!(log.matches("fault=outbound").count() == 3 && !log.contains("hunter2"), "{log}");
}

#[test]
fn run_allows_loopback_and_a_server_binding_may_call_out() {
    let outside = Outside::start();
    let scratch = rpcc_tests::Scratch::new(&format!(
        "server status : Int = Result.withDefault 0 (Result.map (.status) (Http.get {:?}));
         main = (\\server: _. status) ()",
        outside.url("/status/202")
    ));
    for command in ["run", "eval"] {
        assert_eq!(rpcc_tests::succeed(rpcc_tests::rpcc!().arg(command).arg(&scratch.file)), "202\n");
    }
}

#[test]
fn requests_beyond_the_limit_wait_their_turn() {
    let outside = Outside::start();
    let server = FETCH.serve(&[&ALLOW[..], &["--max-outbound", "1", "--metrics"]].concat());
    let clients = [(); 2].map(|()| Process::spawn(&mut FETCH.client_command(&server.url(), &[])));
    clients.iter().for_each(|client| client.type_line(&format!("server GET {}", outside.url("/held"))));
    rpcc_services::wait_until("both have ended a step", || metric(&server, "step_seconds_count") == 2);
    assert_eq!((outside.wait_for(1).len(), metric(&server, "outbound_requests")), (1, 1));
    outside.open();
    clients.into_iter().for_each(|client| assert_eq!(client.finish().success(), "200 noted GET \n"));
}

#[test]
#[ignore = "needs nginx and openssl"]
fn tls_is_verified() {
    let outside = Outside::start();
    let (nginx, stranger) = (Nginx::start(&[outside.port()]), Nginx::start(&[outside.port()]));
    let mut command = FETCH.server_command(&[ALLOW, ["--allow-outbound", "localhost"]].concat());
    let server =
        Server::start(command.env("SSL_CERT_FILE", &nginx.certificates.authority).env_remove("SSL_CERT_DIR"));
    let get = |host, port| on_server(&server, format!("GET https://{host}:{port}/"));
    assert_eq!(get("localhost", nginx.tls_port), "200 noted GET ");
    for line in [get("127.0.0.1", nginx.tls_port), get("localhost", stranger.tls_port)] {
        assert!(line.contains("TLS failed: invalid peer certificate"), "{line}");
    }
    assert_eq!(outside.calls().len(), 1);
}
