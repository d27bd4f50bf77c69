//! Just enough HTTP to speak to a server by hand.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

pub struct Connection(BufReader<TcpStream>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub status: u16,
    pub body: Vec<u8>,
}

/// A whole request or response. Each line of `head` ends in CR LF.
pub fn with_body(head: &str, body: &[u8]) -> Vec<u8> {
    [format!("{head}content-length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

impl Answer {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn assert_is(&self, status: u16, wanted: &str) {
        let text = self.text();
        assert!(
            self.status == status && text.contains(wanted),
            "wanted {status} {wanted:?}, got {} {text:?}",
            self.status
        );
    }
}

impl Connection {
    pub fn open(port: u16) -> io::Result<Connection> {
        Connection::over(TcpStream::connect(("127.0.0.1", port))?)
    }

    pub(crate) fn over(socket: TcpStream) -> io::Result<Connection> {
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(Duration::from_secs(60)))?;
        Ok(Connection(BufReader::new(socket)))
    }

    pub fn socket(&self) -> &TcpStream {
        self.0.get_ref()
    }

    pub fn post(&mut self, message: &[u8]) -> io::Result<Answer> {
        self.request("POST", "/rpc", "", message)
    }

    /// Each of the `headers` ends in CR LF.
    pub fn request(&mut self, method: &str, path: &str, headers: &str, body: &[u8]) -> io::Result<Answer> {
        let head = format!("{method} {path} HTTP/1.1\r\nhost: localhost\r\n{headers}");
        self.socket().write_all(&with_body(&head, body))?;
        self.answer()
    }

    pub fn answer(&mut self) -> io::Result<Answer> {
        let (head, body) = self.receive()?;
        let status = head.split(' ').nth(1).and_then(|status| status.parse().ok());
        Ok(Answer { status: status.ok_or(io::ErrorKind::InvalidData)?, body })
    }

    /// The head and the body of a request or a response.
    pub(crate) fn receive(&mut self) -> io::Result<(String, Vec<u8>)> {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            if self.0.read_line(&mut head)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        let length =
            head.lines().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
        let mut body = vec![0; length.unwrap_or(0)];
        self.0.read_exact(&mut body)?;
        Ok((head, body))
    }
}
