//! Standard input and output.

use std::io::{self, BufRead, ErrorKind, IsTerminal, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use rpcc_abi::Tier;

use crate::machine::Context;
use crate::value::failure::{Failure, Outcome};

const BUFFER_BYTES: usize = 64 << 10;

static INPUT_ENDED: AtomicBool = AtomicBool::new(false);
static INPUT_STARTED: AtomicBool = AtomicBool::new(false);
static ON_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

/// Writes a line to standard error in one piece, so that no other thread's or process's lands inside it.
/// A closed standard error is no reason to stop.
pub fn report(line: impl std::fmt::Display) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Makes standard input seem empty to the program, because it has another use.
pub fn end_input() {
    INPUT_ENDED.store(true, Ordering::Relaxed);
}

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

    /// A line without its ending, or `None` at the end of input.
    pub fn read_line(&self) -> Outcome<Option<String>> {
        self.flush()?;
        if INPUT_ENDED.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let mut stdin = io::stdin().lock();
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            self.check(line.len())?;
            match stdin.fill_buf() {
                Ok([]) => break,
                Ok(bytes) => {
                    let length =
                        bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1);
                    line.extend_from_slice(&bytes[..length]);
                    stdin.consume(length);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::new(format!("cannot read standard input: {error}"))),
            }
        }
        Ok(decode_line(&line, !INPUT_STARTED.swap(true, Ordering::Relaxed)))
    }
}

fn decode_line(line: &[u8], first: bool) -> Option<String> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).filter(|_| first).unwrap_or(line);
    let text = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line);
    (!line.is_empty()).then(|| String::from_utf8_lossy(text).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_lose_their_ending_and_a_leading_byte_order_mark() {
        assert_eq!(decode_line(b"\xef\xbb\xbfa\r\n", true).as_deref(), Some("a"));
        assert_eq!(decode_line(b"\xef\xbb\xbfa\n", false).as_deref(), Some("\u{feff}a"));
        assert_eq!(decode_line(b"a\xff\r", false).as_deref(), Some("a\u{fffd}\r"));
        assert_eq!(decode_line(b"\n", false).as_deref(), Some(""));
        assert_eq!(decode_line(b"\xef\xbb\xbf", true), None);
    }
}
