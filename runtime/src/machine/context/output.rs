//! Standard output, which a run holds back so that a step that runs again prints once.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::LazyLock;

use rpcc_abi::Tier;

use super::Context;
use crate::value::failure::{Failure, Outcome};

const BUFFER_BYTES: usize = 64 << 10;

static ON_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

/// What the client, or one step of the server, has printed.
#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
    /// How many bytes this run has flushed.
    flushed: usize,
    /// How many bytes earlier runs of the same step have flushed.
    shown: usize,
}

impl Output {
    /// Starts the step again. What has been shown already will not be shown twice.
    pub fn rewind(&mut self) {
        self.buffer.clear();
        self.shown = self.shown.max(self.flushed);
        self.flushed = 0;
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let fresh = self.buffer.get(self.shown.saturating_sub(self.flushed)..).unwrap_or_default();
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(fresh).and_then(|()| stdout.flush());
        self.flushed += self.buffer.len();
        self.buffer.clear();
        written
    }
}

impl Context {
    pub fn print(&self, text: &str) -> Outcome<()> {
        let mut output = self.output.borrow_mut();
        output.buffer.extend_from_slice(text.as_bytes());
        let due = output.buffer.len() >= BUFFER_BYTES || self.tier() == Tier::Client && *ON_TERMINAL;
        drop(output);
        if due { self.flush() } else { Ok(()) }
    }

    /// Call it before anything that waits.
    pub fn flush(&self) -> Outcome<()> {
        let flushed = self.output.borrow_mut().flush();
        match flushed {
            Err(error) if self.tier() == Tier::Client => match error.kind() {
                // The reader has all that it wants, as with `client | head`.
                ErrorKind::BrokenPipe => self.exit(0),
                _ => Err(Failure::new(format!("cannot write to standard output: {error}"))),
            },
            // A server's work does not depend on whether anyone listens to it.
            _ => Ok(()),
        }
    }

    /// Ends the client at once. Flush first.
    pub fn exit(&self, status: i32) -> ! {
        self.side().exiting();
        std::process::exit(status)
    }
}
