//! Watches: a broadcast against Go's, the delay between replicas, and what they cost writers. It needs `go` and
//! PostgreSQL.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use rpcc_services::{Connection, Postgres, Proxy, Server, run};

use crate::calls::table;
use crate::{Built, figure, medians, program, seconds, writes};

const WATCHERS: usize = 10_000;
const DELAYS: usize = 300;
/// A call has a version, a kind and a token before its function, and one `Unit` after it.
const CALL_HEAD: usize = 18;
const CALL_TAIL: usize = 2;

/// Just enough of a WebSocket client, for frames below 126 bytes.
struct Watcher(BufReader<TcpStream>);

impl Watcher {
    fn start(server: &Server, function: &[u8]) -> Watcher {
        let mut stream =
            TcpStream::connect(("127.0.0.1", server.port)).expect("`ulimit -n` allows 10,000 connections");
        let request = "GET /rpc/watch HTTP/1.1\r\nhost: localhost\r\nconnection: upgrade\r\nupgrade: websocket\r\n\
            sec-websocket-version: 13\r\nsec-websocket-key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
        stream.write_all(request.as_bytes()).expect("the server reads");
        let mut reader = BufReader::with_capacity(256, stream);
        let head: Vec<_> =
            reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        assert!(head[0].starts_with("HTTP/1.1 101"), "{head:?}");
        let command = [&[1, 2, 1][..], &[0; 16], function].concat();
        let frame = [&[0x82, 0x80 | command.len() as u8, 0, 0, 0, 0], &command[..]].concat();
        reader.get_mut().write_all(&frame).expect("the server reads");
        Watcher(reader)
    }

    /// Pings and heartbeats are shorter than any result.
    fn result(&mut self) -> Vec<u8> {
        loop {
            let mut head = [0; 2];
            self.0.read_exact(&mut head).expect("the server sends");
            let mut message = vec![0; head[1].into()];
            self.0.read_exact(&mut message).expect("the server sends");
            if message.len() > 16 {
                return message;
            }
        }
    }
}

struct Counter {
    built: Built,
    function: Vec<u8>,
    addition: Vec<u8>,
    additions: u64,
}

impl Counter {
    fn new(rpcc: &Path) -> Counter {
        let built = Built::new(rpcc, "watches.rl");
        let server = built.serve(&["--store", "memory:"]);
        let proxy = Proxy::recording(server.port);
        run(Command::new(built.path("client")).env("RPCC_SERVER", proxy.url()));
        let [(read, _), (addition, _)] = <[_; 2]>::try_from(proxy.passed()).expect("it makes two calls");
        Counter { built, function: read[CALL_HEAD..read.len() - CALL_TAIL].to_vec(), addition, additions: 0 }
    }

    /// The milliseconds until a write is answered, which is just after its commit, and from then until the last
    /// watcher has its result.
    fn reach(&mut self, writer: &mut Connection, watchers: &mut [Watcher]) -> [f64; 2] {
        self.additions += 1;
        self.addition[2..10].copy_from_slice(&self.additions.to_le_bytes());
        let write =
            seconds(|| assert_eq!(writer.post(&self.addition).expect("the server answers").status, 200));
        let delivery = seconds(|| {
            let results: Vec<_> = watchers.iter_mut().map(Watcher::result).collect();
            assert!(results.iter().all(|result| *result == results[0]));
        });
        [1e3 * write, 1e3 * delivery]
    }

    /// The median of their sum, and the server's peak resident megabytes.
    fn broadcast(&mut self, server: Server) -> [f64; 2] {
        let mut watchers: Vec<_> = (0..WATCHERS).map(|_| Watcher::start(&server, &self.function)).collect();
        watchers.iter_mut().for_each(|watcher| drop(watcher.result()));
        let mut writer = Connection::open(server.port).expect("the server listens");
        let [time] = medians(11, || {
            // Longer than a function rests between two runs.
            std::thread::sleep(Duration::from_millis(50));
            [self.reach(&mut writer, &mut watchers).iter().sum()]
        });
        [time, server.kilobytes("VmHWM") as f64 * 1024.0 / 1e6]
    }

    /// The median and the 99th percentile from a commit on, with the writer and the watcher on different replicas.
    fn delays(&mut self, store: &str) -> [f64; 2] {
        let [one, other] = [(); 2].map(|()| self.built.serve(&["--store", store]));
        let mut writer = Connection::open(one.port).expect("the server listens");
        let mut watcher = [Watcher::start(&other, &self.function)];
        watcher[0].result();
        let delay = |round: usize| {
            // The pauses differ, so that the writes do not fall into step with the looks at the log.
            std::thread::sleep(Duration::from_micros(round as u64 * 7919 % 40_000));
            self.reach(&mut writer, &mut watcher)[1]
        };
        let mut delays: Vec<_> = (0..DELAYS).map(delay).collect();
        delays.sort_by(f64::total_cmp);
        [delays[DELAYS / 2], delays[DELAYS * 99 / 100]]
    }
}

/// Two Markdown tables.
pub fn watches(rpcc: &Path) -> String {
    let mut counter = Counter::new(rpcc);
    let peer = counter.built.path("peer");
    run(Command::new("go").args(["build", "-o"]).arg(&peer).arg(program("broadcast.go")));
    let [time, megabytes] = counter.broadcast(counter.built.serve(&["--store", "memory:"]));
    let [go_time, go_megabytes] = counter.broadcast(Server::start(&mut Command::new(peer)));
    let mut text = table(&[
        ("one write to 10,000 watchers, milliseconds", "Go", [time, go_time], 0, "at most 1.5"),
        ("10,000 watchers, peak MB", "Go", [megabytes, go_megabytes], 0, "under 300 MB"),
    ]);
    text +=
        "\n| from a commit to a watcher on another replica | median, ms | 99th percentile, ms | target |\n";
    text += "|---|--:|--:|---|\n";
    let database = Postgres::start();
    let sqlite = format!("sqlite:{}", counter.built.path("store").display());
    for (name, store) in [("SQLite", sqlite), ("PostgreSQL", database.url())] {
        let [median, p99] = counter.delays(&store);
        text += &format!("| {name} | {median:.0} | {p99:.0} | under 50 |\n");
    }
    text
}

/// A Markdown table of the writes a second of `writes.rl`, as it is and with a watcher of something else.
pub fn watched_writes(rpcc: &Path) -> String {
    let plain = Built::new(rpcc, "writes.rl");
    let source = std::fs::read_to_string(program("writes.rl")).expect("the program is there");
    let command = "[\"watch\"] => Stream.each (\\n. println (show n)) (Live.watch (\\_. Table.get (-1) marks)); [\"open\"]";
    std::fs::write(plain.path("watched.rl"), source.replace("[\"open\"]", command))
        .expect("the folder is writable");
    let watched = Built::new(rpcc, &plain.path("watched.rl").display().to_string());
    let database = Postgres::start();
    database.query("CREATE DATABASE postgres_watched");
    let sqlite = format!("sqlite:{}", plain.path("store").display());

    let mut table = "| store | work | clients | no watch | with a watch | ratio | reruns |\n".to_owned();
    table += "|---|---|--:|--:|--:|--:|--:|\n";
    for (name, url) in [("SQLite", sqlite), ("PostgreSQL", database.url())] {
        let servers =
            [plain.serve(&["--store", &url]), watched.serve(&["--metrics", "--store", &(url + "_watched")])];
        [(&plain, &servers[0]), (&watched, &servers[1])]
            .into_iter()
            .for_each(|(built, server)| writes::open(built, server));
        let watcher = watched.start(&servers[1], &["watch"]);
        watcher.wait_for_out("None");
        for (work, clients) in [("put", 1), ("put", 8), ("transfer", 8), ("batch", 1)] {
            let [without, with] = medians(5, || {
                [
                    writes::work(&plain, &servers[0], work, clients),
                    writes::work(&watched, &servers[1], work, clients),
                ]
            });
            let reruns = figure(&servers[1].get("/metrics").text(), "\nrpcc_watch_reruns_total ", '\n');
            table += &format!(
                "| {name} | {work} | {clients} | {without:.0} | {with:.0} | {:.2} | {reruns} |\n",
                with / without
            );
        }
    }
    table
}
