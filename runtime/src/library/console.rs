//! Standard input, and the runtime's own lines on standard error.

use std::io::{self, BufRead, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::machine::Context;
use crate::value::failure::{Failure, Outcome};

static INPUT_ENDED: AtomicBool = AtomicBool::new(false);
static INPUT_STARTED: AtomicBool = AtomicBool::new(false);

/// Writes a line to standard error in one piece, so that no other thread's or process's lands inside it.
/// A closed standard error is no reason to stop.
pub fn report(line: impl std::fmt::Display) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Makes standard input seem empty to the program, because it has another use.
pub fn end_input() {
    INPUT_ENDED.store(true, Ordering::Relaxed);
}

impl Context {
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
