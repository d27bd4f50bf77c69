//! `Http.send` ends a step: each write happens once and each request has one key, whatever conflicts or dies.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::sync::LazyLock;

use rpcc_services::{Connection, Outside, Process, Proxy, Server, wait_until, with_body};
use tempfile::TempDir;

use crate::support::{Built, Database, replace};

static ORDERS: LazyLock<Built> = LazyLock::new(|| Built::new(include_str!("programs/orders.rl")));

fn serve(flags: &[&str]) -> Server {
    ORDERS.serve(&[&["--allow-outbound", "127.0.0.1"], flags].concat())
}

/// The message that a client sends for an order, which no server has seen.
fn order_message(url: &str) -> Vec<u8> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let proxy = Proxy::start(0, move |message, _| sender.send(message.to_vec()).ok().and(None));
    let _client = ORDERS.start(&proxy.url(), &["order", url, "a"]);
    receiver.recv().unwrap()
}

#[track_caller]
fn assert_each_wrote_once<'a>(server: &Server, names: impl Iterator<Item = &'a str>) {
    let expected: BTreeSet<_> =
        names.flat_map(|name| [format!("{name} before 1"), format!("{name} after 1")]).collect();
    assert_eq!(ORDERS.ask(server, &["ledger"]).lines().map(str::to_owned).collect::<BTreeSet<_>>(), expected);
    assert_eq!(ORDERS.ask(server, &["counts"]), format!("({0}, {0})", expected.len() / 2));
}

/// The service holds its answers until it has all sixteen requests, which two step slots could not wait for.
fn sixteen_handlers_call_out_at_once(store: &str) {
    let (outside, server) = (Outside::start(), serve(&["--store", store, "--max-steps", "2"]));
    let names: Vec<String> = (0..16).map(|number| format!("n{number}")).collect();
    let order = |name: &String| ORDERS.start(&server.url(), &["order", &outside.url("/held"), name]);
    let clients: Vec<Process> = names.iter().map(order).collect();
    outside.wait_for(16);
    assert_eq!(ORDERS.ask(&server, &["counts"]), "(16, 0)");
    outside.open();
    clients.into_iter().for_each(|client| assert_eq!(client.finish().success(), "200\n"));
    let calls = outside.calls();
    assert_eq!((calls.len(), calls.iter().map(|call| call.key()).collect::<BTreeSet<_>>().len()), (16, 16));
    assert_each_wrote_once(&server, names.iter().map(String::as_str));
}

#[test]
fn sixteen_conflicting_handlers_in_memory_and_on_sqlite() {
    sixteen_handlers_call_out_at_once("memory:");
    sixteen_handlers_call_out_at_once(&Database::sqlite().url());
}

#[test]
#[ignore = "needs openssl and PostgreSQL"]
fn sixteen_conflicting_handlers_on_postgres() {
    sixteen_handlers_call_out_at_once(&Database::postgres().url());
}

#[test]
fn requests_mix_with_calls_and_caught_failures_in_every_mode() {
    const EXPECTED: &str = "([800, -1], [(\"kept\", 1)])\n";
    let modes: [&[&str]; 4] = [
        &["run"],
        &["run", "--continuations", "stateful", "--dispatch", "dynamic"],
        &["run", "--continuations", "mixed", "--dispatch", "mono-eager", "-O0"],
        &["eval"],
    ];
    for mode in modes {
        let (outside, mut command) = (Outside::start(), rpcc_tests::rpcc!());
        command.args(mode).arg(ORDERS.0.join("main.rl")).args(["--", "talk", &outside.url("/")]);
        assert_eq!(rpcc_tests::succeed(command.env("RPCC_GC_STRESS", "1")), EXPECTED, "{mode:?}");
        assert_eq!(outside.calls().iter().map(|call| call.key()).collect::<BTreeSet<_>>().len(), 3);
    }
}

#[test]
fn deliveries_that_overlap_send_the_same_request_and_write_once() {
    let (outside, server) = (Outside::start(), serve(&[]));
    let message = order_message(&outside.url("/held"));
    let [first, second] = std::thread::scope(|scope| {
        let deliveries = [(); 2].map(|()| scope.spawn(|| server.post(&message)));
        let calls = outside.wait_for(2);
        outside.open();
        assert_eq!((calls[0].key(), &calls[0].body), (calls[1].key(), &calls[1].body));
        deliveries.map(|delivery| delivery.join().unwrap())
    });
    assert!(first.status == 200 && first == second && server.post(&message) == first);
    assert_eq!(outside.calls().len(), 2);
    assert_each_wrote_once(&server, ["a"].into_iter());
}

#[test]
fn a_failure_after_a_request_keeps_the_first_step_and_is_the_answer_to_a_repeat() {
    let (outside, server) = (Outside::start(), serve(&[]));
    let message = order_message(&outside.url("/reset"));
    let answer = server.post(&message);
    answer.assert_is(200, "closed before");
    assert_eq!((server.post(&message), outside.calls().len()), (answer, 1));
    assert_eq!(ORDERS.ask(&server, &["counts"]), "(1, 0)");
}

#[test]
fn sixteen_requests_for_serve_call_out_at_once_and_end_without_their_peers() {
    let (outside, server) = (Outside::start(), serve(&["--max-steps", "2"]));
    let names: Vec<String> = (0..16).map(|number| format!("n{number}")).collect();
    let post = |name: &String| {
        let connection = Connection::open(server.port).unwrap();
        let head = format!("POST /order/{name}?url={} HTTP/1.1\r\nhost: localhost\r\n", outside.url("/held"));
        connection.socket().write_all(&with_body(&head, b"")).unwrap();
        connection
    };
    let mut connections: Vec<Connection> = names.iter().map(post).collect();
    outside.wait_for(16);
    connections.truncate(8);
    outside.open();
    connections.iter_mut().for_each(|connection| connection.answer().unwrap().assert_is(200, "200"));
    wait_until("all have ended", || ORDERS.ask(&server, &["counts"]) == "(16, 16)");
    assert_eq!(
        outside.calls().iter().map(|call| call.key()).collect::<BTreeSet<_>>().len(),
        outside.calls().len()
    );
    assert_each_wrote_once(&server, names.iter().map(String::as_str));
}

#[test]
fn a_cookie_outlasts_the_step_that_has_set_it() {
    let (outside, server) = (Outside::start(), serve(&[]));
    assert_eq!(ORDERS.ask(&server, &["login", &outside.url("/")]), r#"(Some "Ada", Some "Ada")"#);
    server.get(&format!("/login?url={}", outside.url("/"))).assert_is(200, "Ada");
}

#[test]
fn a_failure_after_a_request_keeps_the_cookie_of_the_first_step() {
    let (outside, server) = (Outside::start(), serve(&[]));
    assert_eq!(ORDERS.ask(&server, &["tryLogin", &outside.url("/reset")]), r#"(False, Some "Ada")"#);
}

#[test]
fn the_rest_runs_although_the_client_has_left_and_the_server_is_stopping() {
    let (outside, database) = (Outside::start(), Database::sqlite());
    let server = serve(&["--store", &database.url()]);
    let client = ORDERS.start(&server.url(), &["order", &outside.url("/held"), "a"]);
    outside.wait_for(1);
    drop(client);
    server.signal("TERM");
    wait_until("it takes no more", || {
        Connection::open(server.port).unwrap().request("GET", "/health", "", &[]).unwrap().status == 503
    });
    outside.open();
    server.finish().success();
    assert_each_wrote_once(&serve(&["--store", &database.url()]), ["a"].into_iter());
}

fn repeats_have_one_key_while_replicas_die(database: &Database) {
    let (outside, folder) = (Outside::start(), TempDir::new().unwrap());
    let flags = ["--allow-outbound", "127.0.0.1", "--store", &database.url()];
    let mut replicas: Vec<_> = (0..2).map(|_| ORDERS.serve(&flags)).collect();
    let stop = folder.path().join("stop");
    let start = |index: usize| {
        let arguments = ["work", &outside.url("/held"), &format!("c{index}"), stop.to_str().unwrap()];
        Process::spawn(
            ORDERS.client_command(&replicas[index % 2].url(), &arguments).env("RPCC_RETRY_TIME", "60s"),
        )
    };
    let clients: Vec<_> = (0..16).map(start).collect();
    // The first kill finds every handler waiting, and the others find them anywhere.
    outside.wait_for(16);
    for _ in 0..6 {
        let killed = replicas.remove(0);
        replicas.push(replace(killed, &mut ORDERS.server_command(&flags)));
        outside.open();
        outside.wait_for(outside.calls().len() + 20);
    }
    std::fs::write(&stop, "").unwrap();
    let names: String = clients.into_iter().map(|client| client.finish().success()).collect();
    assert_each_wrote_once(&replicas[0], names.lines());

    // A body has the order's name and a random number, which a repeat of the first step would change.
    let calls = outside.calls();
    let requests: BTreeSet<_> = calls.iter().map(|call| (call.key(), &call.body)).collect();
    let keys = requests.iter().copied().collect::<BTreeMap<_, _>>().len();
    assert_eq!([requests.len(), keys], [names.lines().count(); 2]);
    assert!(calls.len() >= keys + 8);
}

#[test]
fn killed_replicas_on_sqlite() {
    repeats_have_one_key_while_replicas_die(&Database::sqlite());
}

#[test]
#[ignore = "needs openssl and PostgreSQL"]
fn killed_replicas_on_postgres() {
    repeats_have_one_key_while_replicas_die(&Database::postgres());
}
