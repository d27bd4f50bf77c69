//! A service that programs call out to. It remembers its requests, and misbehaves as their paths say.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use crate::http::with_body;
use crate::{Mock, wait_until};

/// Twenty thousand times the letter `a`.
const GZIPPED: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\x02\x03\xed\xc1\x31\x01\0\0\0\xc2\xa0\xac\xeb\x5f\xc2\x1a\
    \x1e\x40\x01\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xf0\x60\x31\x87\xbd\xca\x20\x4e\0\0";

pub struct Outside {
    mock: Mock,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    calls: Mutex<Vec<Call>>,
    is_open: Mutex<bool>,
    opened: Condvar,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub head: String,
    pub body: String,
}

impl Call {
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers.find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    pub fn key(&self) -> &str {
        self.header("idempotency-key").expect("a server's request has a key")
    }
}

impl Outside {
    /// | path | answer |
    /// |---|---|
    /// | `/status/N` | that status |
    /// | `/redirect/N?URL` | that status and `Location` |
    /// | `/held` | 200, once `open` has been called |
    /// | `/stall`, `/drip` | nothing, or a byte at a time, until the peer leaves |
    /// | `/reset`, `/short`, `/garbage` | the connection's end, at once or within the body; or no HTTP |
    /// | `/endless`, `/gzip` | chunks without end; 20,000 bytes, compressed |
    /// | any other | 200, with the request's method and body |
    pub fn start() -> Outside {
        let state = Arc::<State>::default();
        let shared = state.clone();
        let mock = Mock::start(move |head, body, peer| {
            let call = Call { head: head.to_owned(), body: String::from_utf8_lossy(body).into() };
            shared.calls.lock().unwrap().push(call.clone());
            shared.answer(&call, peer)
        });
        Outside { mock, state }
    }

    pub fn port(&self) -> u16 {
        self.mock.port
    }

    pub fn url(&self, path: &str) -> String {
        self.mock.url() + path
    }

    pub fn calls(&self) -> Vec<Call> {
        self.state.calls.lock().unwrap().clone()
    }

    pub fn wait_for(&self, count: usize) -> Vec<Call> {
        wait_until(&format!("{count} requests have come"), || self.calls().len() >= count);
        self.calls()
    }

    pub fn open(&self) {
        *self.state.is_open.lock().unwrap() = true;
        self.state.opened.notify_all();
    }
}

impl Drop for Outside {
    fn drop(&mut self) {
        self.open();
    }
}

impl State {
    fn answer(&self, call: &Call, mut peer: &TcpStream) -> io::Result<()> {
        const OK: &str = "HTTP/1.1 200 OK\r\nx-note: noted\r\n";
        let [method, target, ..] = call.head.split(' ').collect::<Vec<_>>()[..] else { unreachable!() };
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let echo = with_body(OK, format!("{method} {}", call.body).as_bytes());
        match path.split('/').skip(1).collect::<Vec<_>>()[..] {
            ["status", status] => {
                return peer.write_all(&with_body(&format!("HTTP/1.1 {status} So\r\n"), b"so"));
            }
            ["redirect", status] => {
                return peer
                    .write_all(&with_body(&format!("HTTP/1.1 {status} Go\r\nlocation: {query}\r\n"), b""));
            }
            ["gzip"] => {
                return peer.write_all(&with_body(&format!("{OK}content-encoding: gzip\r\n"), GZIPPED));
            }
            ["held"] => {
                drop(self.opened.wait_while(self.is_open.lock().unwrap(), |is_open| !*is_open));
                return peer.write_all(&echo);
            }
            ["stall"] => _ = peer.read(&mut [0])?,
            ["drip"] => {
                write!(peer, "{OK}\r\n")?;
                loop {
                    peer.write_all(b".")?;
                    std::thread::sleep(Duration::from_millis(20));
                }
            }
            ["endless"] => {
                write!(peer, "{OK}transfer-encoding: chunked\r\n\r\n")?;
                loop {
                    peer.write_all(format!("400\r\n{:1024}\r\n", "").as_bytes())?;
                }
            }
            ["short"] => write!(peer, "{OK}content-length: 100\r\n\r\nonly this")?,
            ["garbage"] => peer.write_all(b"220 mail.example ESMTP\r\n\r\n")?,
            ["reset"] => {}
            _ => return peer.write_all(&echo),
        }
        Err(ErrorKind::ConnectionAborted.into())
    }
}
