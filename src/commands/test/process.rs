//! Runs one test as a client and a server of its own, so that no test sees another's state.

use std::collections::VecDeque;
use std::ffi::{OsString, c_int};
use std::io::{self, Write};
use std::path::Path;
use std::process::{ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rpcc_abi::Tier;
use signal_hook::iterator::Signals;

use super::Args;
use crate::error::{self, Result};
use crate::processes::{self, Running, Server};
use crate::terminal;

pub struct Runner<'a> {
    pub args: &'a Args,
    /// It holds the executables.
    pub folder: &'a Path,
    pub has_server: bool,
    pub key: String,
    pub signals: Signals,
}

pub struct Outcome {
    pub failure: Option<Failure>,
    /// What both tiers have printed.
    pub output: String,
    pub time: Duration,
}

pub struct Failure {
    pub message: String,
    pub position: Option<String>,
}

enum Ending {
    Exited(ExitStatus),
    TimedOut,
    Interrupted(c_int),
}

impl Runner<'_> {
    /// The inner error is a signal that has asked rpcc to stop.
    pub fn run(&mut self, index: usize) -> Result<std::result::Result<Outcome, c_int>> {
        let (began, output) = (Instant::now(), Output::default());
        let failure_file = self.folder.join(format!("failure{index}"));
        let server = self.has_server.then(|| self.start_server(&output)).transpose()?;
        let ending = self.run_client(index, server.as_ref(), &failure_file, &output);
        let crash = server.and_then(Server::kill);
        let without_position = |message| Some(Failure { message, position: None });
        let failure = match ending.map_err(error::io("run", "the test's client"))? {
            Ending::Interrupted(signal) => return Ok(Err(signal)),
            Ending::TimedOut => without_position(format!(
                "the test took longer than {:?} (the limit is set by --timeout)",
                self.args.timeout
            )),
            // `Sys.exit 0` leaves no file, and skips the checks after it.
            Ending::Exited(status) if status.success() && failure_file.exists() => None,
            Ending::Exited(status) => read_failure(&failure_file)
                .or_else(|| without_position(format!("the test's client ended early ({status})"))),
        };
        // The client sees only a lost connection, which `Test.fails` would even accept.
        let failure = match crash {
            Some(status) => Some(Failure {
                message: format!("the test's server ended early ({status})"),
                position: failure.and_then(|failure| failure.position),
            }),
            None => failure,
        };
        Ok(Ok(Outcome { failure, output: output.text(), time: began.elapsed() }))
    }

    fn start_server(&self, output: &Output) -> Result<Server> {
        // These come last, so that no test can reach a real store.
        let own_flags = ["--store", "memory:", "--manual-jobs"].map(OsString::from);
        let flags = [&self.args.server_flags[..], &own_flags].concat();
        Server::start_with_log(&self.folder.join(Tier::Server.name()), &flags, &self.key, output.clone())
            .inspect_err(|_| terminal::note(output.text()))
    }

    fn run_client(
        &mut self,
        index: usize,
        server: Option<&Server>,
        failure_file: &Path,
        output: &Output,
    ) -> io::Result<Ending> {
        const POLL_INTERVAL: Duration = Duration::from_millis(50);
        let (mut reader, writer) = io::pipe()?;
        let mut command = processes::client_command(&self.folder.join(Tier::Client.name()), &[], server);
        command.env("RPCC_TEST_INDEX", index.to_string()).env("RPCC_TEST_FAILURE", failure_file);
        if server.is_none() {
            command.env_remove("RPCC_SERVER");
        }
        command.envs(self.args.seed.map(|seed| ("RPCC_TEST_SEED", seed.to_string())));
        command.envs(self.args.cases.map(|cases| ("RPCC_TEST_CASES", cases.to_string())));
        // A file of cookies would carry one test's logins into the next.
        command.env_remove("RPCC_COOKIES").stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        let mut running = Running { client: None, server: None };
        let client = running.client.insert(command.spawn()?);
        // The command holds the pipe's other end, and the output would never end while it does.
        drop(command);
        let ((sender, ended), mut output, began) = (mpsc::channel(), output.clone(), Instant::now());
        std::thread::spawn(move || sender.send(io::copy(&mut reader, &mut output).map(drop)));
        loop {
            let has_ended = !matches!(ended.recv_timeout(POLL_INTERVAL), Err(RecvTimeoutError::Timeout));
            if let Some(signal) = self.signals.pending().next() {
                return Ok(Ending::Interrupted(signal));
            } else if has_ended {
                return client.wait().map(Ending::Exited);
            } else if began.elapsed() > self.args.timeout {
                return Ok(Ending::TimedOut);
            }
        }
    }
}

/// The client writes a position, a NUL and a message.
fn read_failure(file: &Path) -> Option<Failure> {
    let text = std::fs::read_to_string(file).ok()?;
    let (position, message) = text.split_once('\0')?;
    Some(Failure {
        message: message.to_owned(),
        position: (!position.is_empty()).then(|| position.to_owned()),
    })
}

/// The end of what a test has printed, and how many bytes came before that. A test in a loop may print without end.
#[derive(Clone, Default)]
struct Output(Arc<Mutex<(VecDeque<u8>, usize)>>);

impl Output {
    const MAX_BYTES: usize = 64 << 10;

    fn text(&self) -> String {
        let (kept, dropped) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(kept.make_contiguous());
        if *dropped == 0 { text.into_owned() } else { format!("[{dropped} earlier bytes]\n{text}") }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (kept, dropped) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend(bytes);
        *dropped += kept.drain(..kept.len().saturating_sub(Self::MAX_BYTES)).len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
