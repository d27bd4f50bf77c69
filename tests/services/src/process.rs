//! A child process whose output can be watched, and a server as such a process.

use std::io::{Read, Write};
use std::ops::Deref;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use crate::{Answer, Connection, run, wait_until};

/// The sealing key that servers get unless a test gives another.
pub const KEY: &str = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";

pub struct Process {
    child: Child,
    out: Capture,
    err: Capture,
}

struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

#[derive(Debug)]
pub struct Ended {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Capture {
    fn new(mut pipe: impl Read + Send + 'static) -> Capture {
        let bytes = Arc::<Mutex<Vec<u8>>>::default();
        let shared = bytes.clone();
        let reader = std::thread::spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(count @ 1..) = pipe.read(&mut buffer) {
                shared.lock().unwrap().extend(&buffer[..count]);
            }
        });
        Capture { bytes, reader }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes.lock().unwrap()).into_owned()
    }

    /// Returns whether `wanted` has appeared before the stream ended.
    fn wait_for(&self, wanted: &str) -> bool {
        wait_until(&format!("{wanted:?} is printed"), || {
            self.reader.is_finished() || self.text().contains(wanted)
        });
        self.text().contains(wanted)
    }
}

impl Process {
    pub fn spawn(command: &mut Command) -> Process {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let (out, err) =
            (Capture::new(child.stdout.take().unwrap()), Capture::new(child.stderr.take().unwrap()));
        Process { child, out, err }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn out(&self) -> String {
        self.out.text()
    }

    pub fn err(&self) -> String {
        self.err.text()
    }

    #[track_caller]
    pub fn wait_for_out(&self, wanted: &str) {
        assert!(self.out.wait_for(wanted), "it ended without {wanted:?}: {}{}", self.out(), self.err());
    }

    #[track_caller]
    pub fn wait_for_err(&self, wanted: &str) {
        assert!(self.err.wait_for(wanted), "it ended without {wanted:?}: {}", self.err());
    }

    /// A process that has already ended does not get the line, and its end tells why.
    pub fn type_line(&self, line: &str) {
        _ = writeln!(self.child.stdin.as_ref().unwrap(), "{line}");
    }

    /// Sends a signal, named as in `TERM`.
    pub fn signal(&self, name: &str) {
        run(Command::new("sh").args(["-c", &format!("kill -{name} {}", self.id())]));
    }

    /// A line of `/proc/PID/status` that is in kilobytes, such as `VmRSS`. Linux only.
    pub fn kilobytes(&self, field: &str) -> u64 {
        self.status(field)
    }

    /// Linux only.
    pub fn threads(&self) -> u64 {
        self.status("Threads")
    }

    fn status(&self, field: &str) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.id())).expect("it is running");
        let line = status.lines().find(|line| line.starts_with(field)).expect("there is such a field");
        line.split_whitespace().nth(1).and_then(|number| number.parse().ok()).expect("it is a number")
    }

    /// Closes its input, and waits for its end.
    pub fn finish(mut self) -> Ended {
        let status = self.child.wait().expect("it is our child").code();
        wait_until("its output ends", || self.out.reader.is_finished() && self.err.reader.is_finished());
        Ended { status, out: self.out(), err: self.err() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Ended {
    /// Its output, given that it succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn assert_failure(&self, status: i32, wanted: &str) {
        assert!(self.status == Some(status) && self.err.contains(wanted), "wanted {wanted:?} from {self:?}");
    }
}

/// To drop it is to kill it.
pub struct Server {
    process: Process,
    pub port: u16,
}

impl Server {
    /// The command for a built server on a free port. Later flags override these.
    pub fn command(executable: &Path) -> Command {
        let mut command = Command::new(executable);
        command.args(["--listen", "127.0.0.1:0"]).env("RPCC_KEY", KEY);
        command
    }

    /// Starts a server that prints `listening on http://ADDR`, and waits for that.
    #[track_caller]
    pub fn start(command: &mut Command) -> Server {
        const READY: &str = "listening on http://127.0.0.1:";
        let process = Process::spawn(command);
        process.wait_for_err(READY);
        let port = || process.err().split_once(READY)?.1.split_once('\n')?.0.parse().ok();
        wait_until("the line is complete", || port().is_some());
        Server { port: port().unwrap(), process }
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}", self.port)
    }

    pub fn post(&self, message: &[u8]) -> Answer {
        Connection::open(self.port)
            .and_then(|mut connection| connection.post(message))
            .expect("the server answers")
    }

    pub fn get(&self, path: &str) -> Answer {
        let answer =
            Connection::open(self.port).and_then(|mut connection| connection.request("GET", path, "", &[]));
        answer.expect("the server answers")
    }

    pub fn finish(self) -> Ended {
        self.process.finish()
    }
}

impl Deref for Server {
    type Target = Process;

    fn deref(&self) -> &Process {
        &self.process
    }
}
