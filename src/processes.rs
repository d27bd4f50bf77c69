//! The server and the client as children of `rpcc run` and `rpcc test`.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, ExitCode, ExitStatus, Stdio};
use std::thread::JoinHandle;

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};
use signal_hook::iterator::Signals;

use crate::error::{self, Error, Result};

/// The processes of one build, which end with it.
pub struct Running {
    pub client: Option<Child>,
    pub server: Option<Server>,
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(client) = &mut self.client {
            let _ = client.kill().and_then(|()| client.wait());
        }
    }
}

/// A running server. It ends when its standard input closes, so it cannot outlive rpcc however that ends.
pub struct Server {
    child: Child,
    relay: Option<JoinHandle<()>>,
    pub address: String,
}

impl Server {
    /// Returns once the server is ready. `flags` may replace the address and the store.
    pub fn start(executable: &Path, flags: &[OsString], key: &str) -> Result<Server> {
        Server::start_with_log(executable, flags, key, std::io::stderr())
    }

    /// The same, with another place for the server's output than standard error.
    pub fn start_with_log(
        executable: &Path,
        flags: &[OsString],
        key: &str,
        mut log: impl Write + Send + 'static,
    ) -> Result<Server> {
        let failed = || error::io("run", executable);
        let (output, writer) = std::io::pipe().map_err(failed())?;
        let mut command = Command::new(executable);
        command.args(["--listen", "127.0.0.1:0", "--store", "memory:", "--allow-loopback"]);
        command.args(flags).arg("--exit-with-stdin").env("RPCC_KEY", key);
        command.stdin(Stdio::piped()).stdout(writer.try_clone().map_err(failed())?).stderr(writer);
        let child = command.spawn().map_err(failed())?;
        // The command holds the pipe's other end, and the output would never end while it does.
        drop(command);
        let mut server = Server { child, relay: None, address: String::new() };
        let mut output = BufReader::new(output);
        server.address = relay_until_ready(&mut output, &mut log)?;
        let lines = std::iter::from_fn(move || next_line(&mut output));
        server.relay =
            Some(std::thread::spawn(move || lines.for_each(|line| relay(&mut log, PREFIX, &line))));
        Ok(server)
    }

    /// Ends it without waiting for its steps, and gives its status if it had crashed before.
    pub fn kill(mut self) -> Option<ExitStatus> {
        let _ = self.child.kill();
        self.child.wait().ok().filter(|status| !status.success() && status.signal() != Some(SIGKILL))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes its standard input first.
        let _ = self.child.wait();
        let _ = self.relay.take().map(JoinHandle::join);
    }
}

fn relay_until_ready(output: &mut impl BufRead, log: &mut impl Write) -> Result<String> {
    const READY: &str = "listening on ";
    let mut error = String::new();
    while let Some(line) = next_line(output) {
        let text = String::from_utf8_lossy(&line);
        if !text.starts_with(READY) {
            // The further lines of an error may be source text to copy.
            relay(log, if error.is_empty() { PREFIX } else { b"" }, &line);
        }
        if let Some(at) = text.rfind(&format!("{READY}http://")) {
            return Ok(text[at + READY.len()..].trim_end().to_owned());
        }
        if !error.is_empty() || text.starts_with("error: cannot use the store") {
            error += &text;
        }
    }
    Err(Error::ServerDidNotStart(error))
}

const PREFIX: &[u8] = b"[server] ";

fn next_line(output: &mut impl BufRead) -> Option<Vec<u8>> {
    const LONGEST_LINE: u64 = 64 << 20;
    let mut line = Vec::new();
    output.take(LONGEST_LINE).read_until(b'\n', &mut line).ok().filter(|&length| length > 0).map(|_| line)
}

/// Copies a line of the server's output to the log.
fn relay(log: &mut impl Write, prefix: &[u8], line: &[u8]) {
    let end: &[u8] = if line.ends_with(b"\n") { b"" } else { b"\n" };
    let _ = log.write_all(&[prefix, line, end].concat());
}

/// The user's sealing key, or a new one.
pub fn sealing_key() -> Result<String> {
    if let Ok(key) = std::env::var("RPCC_KEY") {
        return Ok(key);
    }
    let mut key = [0u8; 32];
    getrandom::fill(&mut key)
        .map_err(|error| error::io("make", "a sealing key")(std::io::Error::other(error.to_string())))?;
    Ok(key.iter().map(|byte| format!("{byte:02x}")).collect())
}

pub fn start_client(executable: &Path, args: &[OsString], server: Option<&Server>) -> Result<Child> {
    client_command(executable, args, server).spawn().map_err(error::io("run", executable))
}

pub fn client_command(executable: &Path, args: &[OsString], server: Option<&Server>) -> Command {
    let mut command = Command::new(executable);
    command.args(args).envs(server.map(|server| ("RPCC_SERVER", &server.address)));
    // The server is our own child: its step limit is the only timeout needed, and once gone it stays gone.
    for (name, value) in [("RPCC_TIMEOUT", "365d"), ("RPCC_RETRY_TIME", "200ms")] {
        if std::env::var_os(name).is_none() {
            command.env(name, value);
        }
    }
    command
}

/// Catches the signals that ask rpcc to stop.
pub fn stop_signals() -> Result<Signals> {
    Signals::new([SIGINT, SIGTERM, SIGHUP]).map_err(error::io("catch", "signals"))
}

/// Waits for the client that `start` gives, or for the server if there is none, and passes on to that
/// process any signal that asks rpcc to stop.
pub fn supervise(start: impl FnOnce() -> Result<Running>) -> Result<ExitCode> {
    // Before the children start, so that no signal is missed and they do not inherit one as ignored.
    let mut signals = stop_signals()?;
    let Running { client, server } = &mut start()?;
    let Some(child) = client.as_mut().or(server.as_mut().map(|server| &mut server.child)) else {
        return Ok(ExitCode::SUCCESS);
    };
    let (handle, pid) = (signals.handle(), Pid::from_child(child));
    let forwarder = std::thread::spawn(move || {
        for signal in signals.forever().filter_map(Signal::from_named_raw) {
            let _ = kill_process(pid, signal);
        }
    });
    // Waiting would close the server's input, which ends it.
    let _open_input = child.stdin.take();
    let status = child.wait();
    handle.close();
    let _ = forwarder.join();
    Ok(exit_code(status.map_err(error::io("wait for", "the program"))?))
}

/// As a shell would report it.
fn exit_code(status: ExitStatus) -> ExitCode {
    ExitCode::from(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
