//! What wakes a watch and what does not, which watches share a run, and the limits on them.

use std::sync::LazyLock;

use rpcc_services::{Connection, Process, Server, wait_until};

use crate::support::{Built, metric, replace};

pub const SOURCE: &str = include_str!("programs/watched.rl");
pub static WATCHED: LazyLock<Built> = LazyLock::new(|| Built::new(SOURCE));

fn serve(flags: &[&str]) -> Server {
    WATCHED.serve(&[&["--metrics"], flags].concat())
}

/// A client that has printed its first result.
#[track_caller]
pub fn watcher(server: &Server, arguments: &[&str]) -> Process {
    let client = WATCHED.start(&server.url(), arguments);
    client.wait_for_out("\n");
    client
}

#[track_caller]
pub fn put(server: &Server, key: u32, text: &str) {
    WATCHED.ask(server, &["put", &key.to_string(), text]);
}

#[track_caller]
pub fn wait_for_metric(server: &Server, name: &str, wanted: u64) {
    wait_until(&format!("{name} is {wanted}"), || metric(server, name) == wanted);
}

/// Changes are found in order, so once this one has reached its watcher, all earlier ones have been looked at.
pub struct Sentinel(Process, u32);

impl Sentinel {
    pub fn new(server: &Server) -> Sentinel {
        Sentinel(watcher(server, &["note", "999"]), 0)
    }

    /// It costs one rerun.
    pub fn pass(&mut self, writer: &Server) {
        self.1 += 1;
        put(writer, 999, &self.1.to_string());
        self.0.wait_for_out(&format!("Some \"{}\"", self.1));
    }
}

/// The watchers are on one server, and the writes go to the other.
pub fn only_what_was_read_wakes_a_watch(server: &Server, writer: &Server) {
    let [key, range] = [&["note", "1"][..], &["range", "10", "20"]].map(|command| watcher(server, command));
    let mut sentinel = Sentinel::new(server);
    let reruns = metric(server, "watch_reruns_total");
    [0, 2, 9, 21].into_iter().for_each(|key| put(writer, key, "beside"));
    sentinel.pass(writer);
    assert_eq!(metric(server, "watch_reruns_total"), reruns + 1);

    put(writer, 1, "one");
    key.wait_for_out("None\nSome \"one\"\n");
    put(writer, 19, "last");
    range.wait_for_out("[]\n[(19, \"last\")]\n");
    WATCHED.ask(writer, &["remove", "19"]);
    range.wait_for_out("\"last\")]\n[]\n");
    assert_eq!(metric(server, "watch_reruns_total"), reruns + 4);
}

#[test]
fn in_memory_only_what_was_read_wakes_a_watch() {
    let server = serve(&[]);
    only_what_was_read_wakes_a_watch(&server, &server);
    wait_for_metric(&server, "watches", 0);
    wait_for_metric(&server, "watch_groups", 0);
    wait_for_metric(&server, "watch_connections", 0);
}

#[test]
fn a_scan_that_has_stopped_early_depends_only_on_the_part_that_it_has_read() {
    let server = serve(&[]);
    [2, 4, 6].into_iter().for_each(|key| put(&server, key, "old"));
    let (client, mut sentinel) = (watcher(&server, &["first"]), Sentinel::new(&server));
    [5, 6].into_iter().for_each(|key| put(&server, key, "beyond"));
    sentinel.pass(&server);
    assert_eq!(metric(&server, "watch_reruns_total"), 1);
    put(&server, 3, "within");
    client.wait_for_out("[2, 4]\n[2, 3]\n");
}

#[test]
fn a_result_is_sent_only_if_it_differs_before_sealing_also_after_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let flags = ["--metrics", "--store", &format!("sqlite:{}", folder.path().join("store").display())];
    let server = WATCHED.serve(&flags);
    put(&server, 0, "ab");
    let clients = ["length", "seal"].map(|command| watcher(&server, &[command]));
    wait_until("both wait", || metric(&server, "watch_first_runs_total") == 3);
    put(&server, 0, "cd");
    wait_for_metric(&server, "watch_reruns_total", 2);
    assert_eq!(metric(&server, "watch_results_total"), 2);

    let server = replace(server, &mut WATCHED.server_command(&flags));
    wait_for_metric(&server, "watch_first_runs_total", 2);
    put(&server, 0, "efg");
    for client in clients {
        client.wait_for_out("Some 3");
        assert_eq!(client.out(), "Some 2\nSome 3\n");
    }
}

#[test]
fn equal_functions_share_a_run_whatever_their_seals_unless_they_use_randomness() {
    let server = serve(&[]);
    let sealed = [(); 3].map(|()| watcher(&server, &["sealed"]));
    wait_for_metric(&server, "watch_groups", 1);
    put(&server, 0, "all");
    sealed.iter().for_each(|client| client.wait_for_out("Some \"all\""));
    assert_eq!(metric(&server, "watch_reruns_total"), 1);

    let random = [(); 2].map(|()| watcher(&server, &["random"]));
    put(&server, 0, "own");
    random.iter().for_each(|client| client.wait_for_out("(Some \"own\""));
    assert_eq!(metric(&server, "watch_groups"), 3);
    assert_ne!(random[0].out().lines().last(), random[1].out().lines().last());
}

#[test]
fn a_watch_ends_when_its_own_seal_expires_and_its_companion_goes_on() {
    let hasty = serve(&["--max-seal-age", "1500ms"]);
    let early = watcher(&hasty, &["sealed"]);
    let server = replace(hasty, &mut WATCHED.server_command(&["--metrics"]));
    let late = watcher(&server, &["sealed"]);
    early.finish().assert_failure(1, "the seal has expired");
    put(&server, 0, "still");
    late.wait_for_out("None\nSome \"still\"\n");
}

#[test]
fn watchers_part_when_a_run_reads_a_cookie_and_meet_again_when_none_does() {
    let server = serve(&[]);
    let [ada, bob] = ["ada", "bob"].map(|name| watcher(&server, &["sometimes", name]));
    wait_for_metric(&server, "watch_groups", 1);
    put(&server, 0, "ask");
    ada.wait_for_out("None\nSome \"ada\"\n");
    bob.wait_for_out("None\nSome \"bob\"\n");
    WATCHED.ask(&server, &["remove", "0"]);
    wait_for_metric(&server, "watch_groups", 1);
    ada.wait_for_out("None\nSome \"ada\"\nNone\n");
    bob.wait_for_out("None\nSome \"bob\"\nNone\n");
}

#[test]
fn a_watch_runs_again_when_a_cookie_is_set_or_expires() {
    let server = serve(&[]);
    assert_eq!(WATCHED.ask(&server, &["relogin"]), "[(None, None), (None, Some \"ada\")]");
    watcher(&server, &["greeting", "bob", "1500"]).wait_for_out("(None, Some \"bob\")\n(None, None)\n");
}

#[test]
fn each_limit_is_named_by_its_refusal() {
    let server = serve(&["--max-watches", "3", "--max-connection-watches", "2", "--max-watch-size", "1KiB"]);
    WATCHED.run(&server, &["captures", "1024"]).assert_failure(1, "--max-watch-size");
    let ended = WATCHED.run(&server, &["several", "3"]);
    ended.assert_failure(1, "--max-connection-watches");
    assert_eq!(ended.out, "Some None\nSome None\n");
    wait_for_metric(&server, "watches", 0);
    let _clients = [(); 3].map(|()| watcher(&server, &["captures", "1000"]));
    WATCHED.run(&server, &["note", "1"]).assert_failure(1, "--max-watches");
}

#[test]
fn a_read_set_beyond_its_limit_still_misses_nothing() {
    let server = serve(&["--max-watch-reads", "3"]);
    let client = watcher(&server, &["evens"]);
    for (key, wanted) in [(50, "[\"x\"]"), (0, "[\"x\", \"x\"]"), (98, "[\"x\", \"x\", \"x\"]")] {
        put(&server, key, "x");
        client.wait_for_out(wanted);
    }
    put(&server, 1, "in a gap");
    wait_for_metric(&server, "watch_reruns_total", 4);
}

#[test]
fn a_hot_key_runs_no_oftener_than_the_rate_and_its_last_value_arrives() {
    let server = serve(&["--max-watch-rate", "5"]);
    let started = std::time::Instant::now();
    let client = watcher(&server, &["note", "0"]);
    WATCHED.ask(&server, &["count", "300"]);
    client.wait_for_out("Some \"300\"");
    assert!(metric(&server, "watch_reruns_total") as f64 <= 5.0 * started.elapsed().as_secs_f64());
}

#[test]
fn a_client_that_does_not_read_holds_one_result_and_gets_the_last() {
    let server = serve(&[]);
    let client = watcher(&server, &["large"]);
    client.signal("STOP");
    for round in 1..=8 {
        put(&server, 0, &round.to_string());
        wait_for_metric(&server, "watch_reruns_total", round);
    }
    // One is on its way, and one waits.
    wait_until("the others are dropped", || metric(&server, "buffered_bytes") < 8_100_000);
    client.signal("CONT");
    client.wait_for_out("Some \"8\"");
    assert!(client.out().lines().count() < 8, "{}", client.out());
}

#[test]
fn each_side_notices_that_the_other_is_silent() {
    let server = serve(&["--max-idle-time", "900ms"]);
    let mut command = WATCHED.client_command(&server.url(), &["note", "0"]);
    let client = Process::spawn(command.env("RPCC_TIMEOUT", "1s").env("RPCC_RETRY_TIME", "100ms"));
    client.wait_for_out("None");
    client.signal("STOP");
    wait_for_metric(&server, "watch_connections", 0);
    put(&server, 0, "meanwhile");
    client.signal("CONT");
    client.wait_for_out("None\nSome \"meanwhile\"\n");
    server.signal("STOP");
    client.finish().assert_failure(1, "cannot reach the server");
}

#[test]
fn the_socket_has_the_check_of_origin_and_needs_an_upgrade() {
    const UPGRADE: &str = "connection: upgrade\r\nupgrade: websocket\r\nsec-websocket-version: 13\r\n\
        sec-websocket-key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";
    let server = serve(&["--allow-origin", "https://friend.test"]);
    let open = |headers: &str| {
        Connection::open(server.port).unwrap().request("GET", "/rpc/watch", headers, &[]).unwrap()
    };
    let from = |origin: &str| open(&format!("{UPGRADE}origin: {origin}\r\n"));
    assert_eq!([from("http://localhost").status, from("https://friend.test").status], [101; 2]);
    from("https://stranger.test").assert_is(403, "--allow-origin");
    open("").assert_is(400, "a proxy must pass on the headers Upgrade and Connection");
}
