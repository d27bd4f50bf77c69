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

/// An answer with its headers.
#[derive(Debug)]
pub struct Response {
    pub head: String,
    pub answer: Answer,
}

impl Response {
    /// The values of the headers with this name, which is in small letters.
    pub fn headers(&self, name: &str) -> Vec<&str> {
        let pairs = self.head.lines().filter_map(|line| line.split_once(": "));
        pairs.filter(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value).collect()
    }
}

impl std::ops::Deref for Response {
    type Target = Answer;

    fn deref(&self) -> &Answer {
        &self.answer
    }
}

/// One request to a loopback port. `line` is its method and its target. It has a `Host` if the `headers` have none.
#[track_caller]
pub fn request(port: u16, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Response {
    let host = (!headers.iter().any(|header| header.starts_with("host:"))).then_some(&"host: localhost");
    let headers: String = host.into_iter().chain(headers).flat_map(|header| [header, "\r\n"]).collect();
    let mut connection = Connection::open(port).expect("the server listens");
    let sent =
        connection.socket().write_all(&with_body(&format!("{line} HTTP/1.1\r\n{headers}"), body.as_ref()));
    sent.and_then(|()| connection.response()).expect("the server answers")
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
        self.response().map(|response| response.answer)
    }

    pub fn response(&mut self) -> io::Result<Response> {
        let (head, body) = self.receive()?;
        let status = head.split(' ').nth(1).and_then(|status| status.parse().ok());
        Ok(Response { answer: Answer { status: status.ok_or(io::ErrorKind::InvalidData)?, body }, head })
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
