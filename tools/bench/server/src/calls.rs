//! Remote calls, against Go's `net/http` with JSON and against a bare hyper echo. It needs `go` and `wrk`.

use std::path::Path;
use std::process::Command;

use rpcc_services::{Connection, Proxy, Server, run};

use crate::echo::Echo;
use crate::{Built, load, medians, program, seconds};

const ROUNDS: usize = 5;
const IDLE_CONNECTIONS: usize = 10_000;
const JSON: &str = r#"{"a":0,"b":1}"#;

/// The server's peak resident megabytes and its threads, with many connections that have each made one call.
fn idle(server: &Server, path: &str, body: &[u8]) -> [f64; 2] {
    let call = |connection: &mut Connection| {
        assert_eq!(connection.request("POST", path, "", body).expect("the server answers").status, 200);
    };
    let open = || Connection::open(server.port).expect("`ulimit -n` allows 10,000 connections");
    let mut connections: Vec<_> = std::iter::repeat_with(open).take(IDLE_CONNECTIONS).collect();
    connections.iter_mut().for_each(call);
    let figures = [server.kilobytes("VmHWM") as f64 * 1024.0 / 1e6, server.threads() as f64];
    // A server that had closed them would have had it easy.
    connections.iter_mut().for_each(call);
    figures
}

/// Builds the program and its twin, which is the file `peer` beside it.
fn build(rpcc: &Path) -> Built {
    let built = Built::new(rpcc, "calls.rl");
    run(Command::new("go").args(["build", "-o"]).arg(built.path("peer")).arg(program("peer.go")));
    built
}

fn serve(built: &Built) -> (Server, Server) {
    (built.serve(&[]), Server::start(&mut Command::new(built.path("peer"))))
}

/// A Markdown table of one client's calls.
pub fn calls(rpcc: &Path) -> String {
    let built = build(rpcc);
    let (ours, go) = serve(&built);
    let race = |rounds, arguments: [&str; 2]| {
        medians(rounds, || {
            let mut results = Vec::new();
            let times = [("client", &ours), ("peer", &go)].map(|(client, server)| {
                let mut client = Command::new(built.path(client));
                seconds(|| results.push(run(client.env("RPCC_SERVER", server.url()).args(arguments))))
            });
            assert_eq!(results[0], results[1]);
            times
        })
    };
    table(&[
        ("20,000 small calls in a row, seconds", "Go", race(ROUNDS, ["calls", "20000"]), 3, "at most 0.35"),
        (
            "a million records there and back, seconds",
            "Go",
            race(3, ["records", "1000000"]),
            3,
            "at most 0.25",
        ),
    ])
}

/// A Markdown table of many connections, busy and idle.
pub fn connections(rpcc: &Path) -> String {
    let built = build(rpcc);
    let (ours, go) = serve(&built);
    let proxy = Proxy::recording(ours.port);
    run(Command::new(built.path("client")).env("RPCC_SERVER", proxy.url()).args(["calls", "1"]));
    let (call, _) = proxy.passed().remove(0);
    let (message, json) = (built.path("message"), built.path("json"));
    std::fs::write(&message, &call).and(std::fs::write(&json, JSON)).expect("the folder is writable");
    let echo = Echo::start().expect("the echo server starts");
    let [rate, p99, go_rate, go_p99, echo_rate, echo_p99] = medians(ROUNDS, || {
        let ([rate, p99], [go_rate, go_p99]) =
            (load(&(ours.url() + "/rpc"), Some(&message)), load(&(go.url() + "/add"), Some(&json)));
        let [echo_rate, echo_p99] = load(&echo.url, Some(&message));
        [rate, p99, go_rate, go_p99, echo_rate, echo_p99]
    });

    // Fresh servers, whose peak is not that of the load above.
    let (ours, go) = serve(&built);
    let [megabytes, threads] = idle(&ours, "/rpc", &call);
    let [go_megabytes, go_threads] = idle(&go, "/add", JSON.as_bytes());
    table(&[
        ("calls a second on 64 connections", "Go", [rate, go_rate], 0, "at least 2"),
        ("calls a second on 64 connections", "hyper echo", [rate, echo_rate], 0, "at least 0.75"),
        ("their 99th percentile, milliseconds", "Go", [p99, go_p99], 2, ""),
        ("their 99th percentile, milliseconds", "hyper echo", [p99, echo_p99], 2, ""),
        ("10,000 idle connections, peak MB", "Go", [megabytes, go_megabytes], 0, "under 100 MB"),
        ("10,000 idle connections, threads", "Go", [threads, go_threads], 0, "under 50 threads"),
    ])
}

/// Each row has the work, the peer, our figure and the peer's, their decimal places, and the target.
pub fn table(rows: &[(&str, &str, [f64; 2], usize, &str)]) -> String {
    let mut table =
        "| work | rpcc | peer | its figure | ratio | target |\n|---|--:|---|--:|--:|---|\n".to_owned();
    for &(work, peer, [ours, theirs], digits, target) in rows {
        let ratio = ours / theirs;
        table +=
            &format!("| {work} | {ours:.digits$} | {peer} | {theirs:.digits$} | {ratio:.2} | {target} |\n");
    }
    table
}
