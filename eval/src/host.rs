//! The world outside a program.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, BufRead, IsTerminal, Write};
use std::time::{Duration, SystemTime};

use rpcc_abi::Tier;
use rpcc_outbound::{OutboundHost, Policy, Reach, Request, Response};

/// All that a program can see or change, apart from its own values.
pub trait Host {
    /// Writes to that tier's standard output.
    fn write(&mut self, tier: Tier, text: &str) -> io::Result<()>;
    /// Writes to that tier's standard error.
    fn write_error(&mut self, tier: Tier, text: &str) -> io::Result<()>;
    /// The next line of the client's standard input with its ending, or nothing at the end.
    fn read_line(&mut self) -> io::Result<Vec<u8>>;
    fn read_file(&mut self, path: &str) -> io::Result<Vec<u8>>;
    fn write_file(&mut self, path: &str, bytes: &[u8], append: bool) -> io::Result<()>;
    /// The client's arguments.
    fn args(&self) -> Vec<String>;
    fn env(&self, name: &str) -> Option<String>;
    /// The time since 1970 began.
    fn now(&mut self) -> Duration;
    fn sleep(&mut self, duration: Duration);
    fn random(&mut self) -> io::Result<u64>;

    /// Sends a request of `Http.send` from that tier.
    fn send(&mut self, _: Tier, _: Request) -> Result<Response, String> {
        Err("cannot send the request: there is no network".to_owned())
    }
}

/// This process's world. The server's output goes to standard error, each line behind `[server] `.
pub struct RealHost {
    args: Vec<String>,
    output: io::BufWriter<io::Stdout>,
    is_interactive: bool,
    /// What the server has written of a line that it has not ended.
    server_line: String,
    /// The hosts that the server may reach, beside public ones and loopback.
    pub allow_outbound: Vec<OutboundHost>,
}

impl RealHost {
    pub fn new(args: Vec<String>) -> RealHost {
        RealHost {
            args,
            output: io::BufWriter::new(io::stdout()),
            is_interactive: io::stdout().is_terminal(),
            server_line: String::new(),
            allow_outbound: Vec::new(),
        }
    }

    /// Writes what is buffered. Call it when the program has ended, before any report of a failure.
    pub fn finish(mut self) -> io::Result<()> {
        if !self.server_line.is_empty() {
            self.write_error(Tier::Server, "\n")?;
        }
        self.output.flush()
    }
}

impl Host for RealHost {
    fn write(&mut self, tier: Tier, text: &str) -> io::Result<()> {
        if tier == Tier::Server {
            return self.write_error(tier, text);
        }
        self.output.write_all(text.as_bytes())?;
        if self.is_interactive { self.output.flush() } else { Ok(()) }
    }

    fn write_error(&mut self, tier: Tier, text: &str) -> io::Result<()> {
        self.output.flush()?;
        if tier == Tier::Client {
            return io::stderr().write_all(text.as_bytes());
        }
        for part in text.split_inclusive('\n') {
            self.server_line.push_str(part);
            if part.ends_with('\n') {
                write!(io::stderr(), "[server] {}", std::mem::take(&mut self.server_line))?;
            }
        }
        Ok(())
    }

    fn read_line(&mut self) -> io::Result<Vec<u8>> {
        self.output.flush()?;
        let mut line = Vec::new();
        io::stdin().lock().read_until(b'\n', &mut line)?;
        Ok(line)
    }

    fn read_file(&mut self, path: &str) -> io::Result<Vec<u8>> {
        std::fs::read(path)
    }

    fn write_file(&mut self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        let mut options = std::fs::OpenOptions::new();
        options.create(true).write(true).append(append).truncate(!append).open(path)?.write_all(bytes)
    }

    fn args(&self) -> Vec<String> {
        self.args.clone()
    }

    fn env(&self, name: &str) -> Option<String> {
        std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
    }

    fn now(&mut self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn sleep(&mut self, duration: Duration) {
        // An error here comes again at the next write, where it can be reported.
        self.output.flush().ok();
        std::thread::sleep(duration);
    }

    fn random(&mut self) -> io::Result<u64> {
        getrandom::u64().map_err(|error| io::Error::other(error.to_string()))
    }

    fn send(&mut self, tier: Tier, request: Request) -> Result<Response, String> {
        self.output.flush().ok();
        let reach = match tier {
            Tier::Client => Reach::Anywhere,
            Tier::Server => Reach::Public { hosts: &self.allow_outbound, loopback: true },
        };
        rpcc_outbound::send_and_wait(request, &Policy::from_environment(reach)?)
            .map_err(|error| error.to_string())
    }
}

/// A world in memory that is the same on every run, for tests. It has no arguments and no environment, and drops the
/// client's standard error.
#[derive(Debug, Default)]
pub struct MemoryHost {
    input: io::Cursor<Vec<u8>>,
    /// The client's standard output.
    pub output: String,
    /// Both of the server's streams.
    pub server_output: String,
    files: BTreeMap<String, Vec<u8>>,
    /// It moves only while the program sleeps.
    clock: Duration,
    seed: u64,
}

impl MemoryHost {
    pub fn with_input(input: impl Into<Vec<u8>>) -> MemoryHost {
        MemoryHost { input: io::Cursor::new(input.into()), ..MemoryHost::default() }
    }
}

impl Host for MemoryHost {
    fn write(&mut self, tier: Tier, text: &str) -> io::Result<()> {
        if tier == Tier::Client { &mut self.output } else { &mut self.server_output }.push_str(text);
        Ok(())
    }

    fn write_error(&mut self, tier: Tier, text: &str) -> io::Result<()> {
        if tier == Tier::Server { self.write(tier, text) } else { Ok(()) }
    }

    fn read_line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        self.input.read_until(b'\n', &mut line)?;
        Ok(line)
    }

    fn read_file(&mut self, path: &str) -> io::Result<Vec<u8>> {
        self.files.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn write_file(&mut self, path: &str, bytes: &[u8], append: bool) -> io::Result<()> {
        let file = self.files.entry(path.to_owned()).or_default();
        if !append {
            file.clear();
        }
        file.write_all(bytes)
    }

    fn args(&self) -> Vec<String> {
        Vec::new()
    }

    fn env(&self, _name: &str) -> Option<String> {
        None
    }

    fn now(&mut self) -> Duration {
        self.clock
    }

    fn sleep(&mut self, duration: Duration) {
        self.clock = self.clock.saturating_add(duration);
    }

    fn random(&mut self) -> io::Result<u64> {
        self.seed += 1;
        Ok(BuildHasherDefault::<DefaultHasher>::default().hash_one(self.seed))
    }
}
