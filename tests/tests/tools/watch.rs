//! `rpcc run --watch` and `rpcc test --watch`

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use rpcc_services::Connection;
use rpcc_tests::{Scratch, rpcc, succeed};

const PATIENCE: Duration = Duration::from_secs(120);

struct Watcher {
    child: Child,
    /// Those of both standard output and standard error.
    lines: Receiver<String>,
}

impl Watcher {
    fn start(scratch: &Scratch, words: &[&str]) -> Watcher {
        let (output, writer) = std::io::pipe().unwrap();
        let mut command = rpcc!();
        command.args(words).arg("--watch").arg(&scratch.file).stdin(Stdio::piped());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Watcher { child, lines }
    }

    fn wait_for(&self, text: &str) -> String {
        let mut lines = std::iter::from_fn(|| self.lines.recv_timeout(PATIENCE).ok());
        lines.find(|line| line.contains(text)).unwrap_or_else(|| panic!("no line has {text:?}"))
    }

    fn answer(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn a_save_restarts_the_program_and_an_error_keeps_the_last_good_build() {
    let scratch = Scratch::new(
        r#"import Tag;
           serve = \u. case readLine () { None => (); Some line => do { println (Tag.add line); serve () } };
           main = do { println "ready"; serve () }"#,
    );
    let save = |tag: &str| {
        fs::write(scratch.path("Tag.rl"), format!(r"pub add = \server: line. line ++ {tag}")).unwrap()
    };
    let mut watcher = Watcher::start(&scratch, &["run"]);
    watcher.wait_for("[watch] waiting for a change");
    save("\"-first\"");
    watcher.wait_for("ready");
    save("1");
    watcher.wait_for("keeping the last good build");
    watcher.answer("a");
    watcher.wait_for("a-first");
    save("\"-second\"");
    watcher.wait_for("ready");
    watcher.answer("b");
    watcher.wait_for("b-second");

    // The output ends only when the client has gone too, and its input is still open.
    succeed(Command::new("sh").args(["-c", &format!("kill {}", watcher.child.id())]));
    assert_eq!(watcher.lines.recv_timeout(PATIENCE), Err(RecvTimeoutError::Disconnected));
}

#[test]
fn a_page_keeps_its_address() {
    let scratch = Scratch::new("main = 1");
    let watcher = Watcher::start(&scratch, &["run", "--web"]);
    let address = watcher.wait_for("http://127.0.0.1");
    let port = address.trim_end_matches('/').rsplit(':').next().unwrap().parse().unwrap();
    let page = || Connection::open(port).unwrap().request("GET", "/", "", b"").unwrap().text();
    let before = page();
    fs::write(scratch.path("main.css"), "body { color: red }").unwrap();
    assert_eq!(watcher.wait_for("http://127.0.0.1"), address);
    let styled = page();
    assert_ne!(styled, before);

    // This one builds, but its server fails as it starts.
    fs::write(&scratch.file, "server broken : Int = 1 / 0; main = 2").unwrap();
    watcher.wait_for("keeping the last good build");
    assert_eq!(page(), styled);
}

#[test]
fn a_save_runs_the_tests_again() {
    let scratch = Scratch::new(r#"import Sum; test "adds" = Test.equal 3 (Sum.add 1 2)"#);
    let save = |operator: &str| fs::write(scratch.path("Sum.rl"), format!("pub add = ({operator})")).unwrap();
    save("-");
    let watcher = Watcher::start(&scratch, &["test"]);
    watcher.wait_for("0 passed, 1 failed");
    save("++");
    watcher.wait_for("error");
    assert_eq!(watcher.wait_for("[watch]"), "[watch] waiting for a change");
    save("+");
    watcher.wait_for("1 passed, 0 failed");
}

#[test]
fn a_change_of_type_says_what_to_write_and_keeps_the_data() {
    let program = |ty: &str, first: &str, item: &str| {
        format!(
            r#"store n : Ref {{server}} {ty} = ref {first}; {item} main = println ((\server: u. "n is \{{!n}}") ())"#
        )
    };
    let scratch = Scratch::new(&program("Int", "7", ""));
    let watcher =
        Watcher::start(&scratch, &["run", "--store", &format!("sqlite:{}", scratch.path("store").display())]);
    watcher.wait_for("n is 7");
    fs::write(&scratch.file, program("(List Int)", "[]", "")).unwrap();
    let item = watcher.wait_for("migrate n");
    watcher.wait_for("waiting for a change");
    fs::write(&scratch.file, program("(List Int)", "[]", &item.replace("...", "[old]"))).unwrap();
    watcher.wait_for("n is [7]");
}
