//! A blocking HTTP/1.1 client for one kind of request, with one write and one read to a small round trip.
//!
//! `httparse` reads the heads and the chunk sizes. The framing follows RFC 9112, section 6.3.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::time::Duration;

use hyper::Uri;
use rustls::pki_types::ServerName;
use rustls::{ClientConfig, ClientConnection, StreamOwned};

const CONNECT_TIME: Duration = Duration::from_secs(5);
const BUFFER_BYTES: usize = 64 << 10;
const MOST_HEADERS: usize = 100;

pub struct Endpoint {
    host: String,
    port: u16,
    tls: Option<Arc<ClientConfig>>,
    /// Every request's head, up to the value of its `content-length`.
    head: String,
}

trait Stream: Read + Write {}

impl<S: Read + Write> Stream for S {}

pub struct Connection {
    stream: BufReader<Box<dyn Stream>>,
    buffer: Vec<u8>,
}

pub struct Response {
    pub status: u16,
    pub keep_alive: bool,
    pub body: Vec<u8>,
}

enum Framing {
    Length(u64),
    Chunked,
    UntilClosed,
}

fn not_http() -> io::Error {
    io::Error::new(ErrorKind::InvalidData, "its answer is not HTTP")
}

fn cut_short() -> io::Error {
    io::Error::new(ErrorKind::UnexpectedEof, "the connection closed before the answer was complete")
}

impl Endpoint {
    pub fn parse(url: &str) -> io::Result<Endpoint> {
        let invalid =
            || io::Error::new(ErrorKind::InvalidInput, "RPCC_SERVER must look like http://HOST:PORT");
        let uri: Uri = url.parse().map_err(|_| invalid())?;
        let authority = uri.authority().filter(|_| uri.query().is_none()).ok_or_else(invalid)?;
        let (tls, default_port) = match uri.scheme_str() {
            Some("http") => (None, 80),
            Some("https") => {
                let config = crate::net::tls::verifying(None)
                    .map_err(|error| io::Error::new(ErrorKind::InvalidInput, error));
                (Some(Arc::new(config?)), 443)
            }
            _ => return Err(invalid()),
        };
        let port = if authority == authority.host() { Some(default_port) } else { authority.port_u16() };
        let prefix = uri.path().trim_end_matches('/');
        Ok(Endpoint {
            host: authority.host().trim_matches(['[', ']']).to_owned(),
            port: port.filter(|_| !authority.as_str().contains('@')).ok_or_else(invalid)?,
            tls,
            head: format!(
                "POST {prefix}{} HTTP/1.1\r\nhost: {authority}\r\ncontent-length: ",
                crate::codec::PATH
            ),
        })
    }

    pub fn connect(&self, timeout: Duration) -> io::Result<Connection> {
        let mut socket = Err(io::Error::other("its name has no address"));
        for address in (self.host.as_str(), self.port).to_socket_addrs()? {
            socket = socket.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIME.min(timeout)));
        }
        let mut socket = socket?;
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(timeout))?;
        socket.set_write_timeout(Some(timeout))?;
        let stream: Box<dyn Stream> = match &self.tls {
            None => Box::new(socket),
            Some(config) => {
                let name = ServerName::try_from(self.host.clone());
                let name = name.map_err(|error| io::Error::new(ErrorKind::InvalidInput, error))?;
                let mut session = ClientConnection::new(config.clone(), name).map_err(io::Error::other)?;
                session.complete_io(&mut socket)?;
                Box::new(StreamOwned::new(session, socket))
            }
        };
        Ok(Connection { stream: BufReader::with_capacity(BUFFER_BYTES, stream), buffer: Vec::new() })
    }
}

impl Connection {
    /// An answer of more than `most` bytes is an error of kind `FileTooLarge`.
    pub fn post(&mut self, endpoint: &Endpoint, message: &[u8], most: usize) -> io::Result<Response> {
        match self.send(endpoint, message) {
            Ok(()) => self.receive(most),
            Err(error) if error.kind() == ErrorKind::WouldBlock => Err(error),
            // The server may have said why it stopped listening.
            Err(error) => self.receive(most).map_err(|_| error),
        }
    }

    fn send(&mut self, endpoint: &Endpoint, message: &[u8]) -> io::Result<()> {
        let (first, rest) = message.split_at(message.len().min(BUFFER_BYTES));
        self.buffer.clear();
        for part in [&endpoint.head, itoa::Buffer::new().format(message.len()), "\r\n\r\n"] {
            self.buffer.extend_from_slice(part.as_bytes());
        }
        self.buffer.extend_from_slice(first);
        let stream = self.stream.get_mut();
        stream.write_all(&self.buffer)?;
        stream.write_all(rest)?;
        stream.flush()
    }

    fn receive(&mut self, most: usize) -> io::Result<Response> {
        let (mut response, framing) = loop {
            match self.head()? {
                (Response { status: 100..200, .. }, _) => {}
                head => break head,
            }
        };
        response.keep_alive &= !matches!(framing, Framing::UntilClosed);
        if response.status == 200 {
            self.body(&mut response.body, framing, most as u64)?;
        } else if self.body(&mut response.body, framing, BUFFER_BYTES as u64).is_err() {
            // The status says enough, however long a proxy's error page is.
            (response.body, response.keep_alive) = (Vec::new(), false);
        }
        Ok(response)
    }

    fn body(&mut self, body: &mut Vec<u8>, framing: Framing, most: u64) -> io::Result<()> {
        match framing {
            Framing::Length(length) => self.append(body, length, most),
            Framing::Chunked => self.chunks(body, most),
            Framing::UntilClosed => {
                let length = (&mut self.stream).take(most + 1).read_to_end(body)?;
                if length as u64 > most { Err(ErrorKind::FileTooLarge.into()) } else { Ok(()) }
            }
        }
    }

    fn head(&mut self) -> io::Result<(Response, Framing)> {
        self.buffer.clear();
        while !self.line()?.trim_ascii().is_empty() {}
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut head = httparse::Response::new(&mut headers);
        let parsed = head.parse(&self.buffer).is_ok_and(|status| status.is_complete());
        let status = head.code.filter(|_| parsed).ok_or_else(not_http)?;
        // A field may come more than once, and each time be a list.
        let values = |name: &'static str| {
            let fields = head.headers.iter().filter(move |header| header.name.eq_ignore_ascii_case(name));
            fields.flat_map(|header| header.value.split(|&byte| byte == b',')).map(<[u8]>::trim_ascii)
        };
        let mut lengths = values("content-length");
        let framing = match (values("transfer-encoding").next(), lengths.next()) {
            _ if matches!(status, 204 | 304) => Framing::Length(0),
            // The request has offered no other coding.
            (Some(coding), _) if coding.eq_ignore_ascii_case(b"chunked") => Framing::Chunked,
            (None, Some(length)) if lengths.all(|other| other == length) => {
                Framing::Length(String::from_utf8_lossy(length).parse().map_err(|_| not_http())?)
            }
            (None, None) => Framing::UntilClosed,
            _ => return Err(not_http()),
        };
        let closes = values("connection").any(|option| option.eq_ignore_ascii_case(b"close"));
        Ok((Response { status, keep_alive: head.version == Some(1) && !closes, body: Vec::new() }, framing))
    }

    /// Adds a line to the buffer, and returns it.
    fn line(&mut self) -> io::Result<&[u8]> {
        let start = self.buffer.len();
        (&mut self.stream).take((BUFFER_BYTES - start) as u64).read_until(b'\n', &mut self.buffer)?;
        match &self.buffer[start..] {
            line if line.ends_with(b"\n") => Ok(line),
            _ if self.buffer.len() == BUFFER_BYTES => Err(not_http()),
            _ => Err(cut_short()),
        }
    }

    fn append(&mut self, body: &mut Vec<u8>, length: u64, most: u64) -> io::Result<()> {
        if length > most - body.len() as u64 {
            return Err(ErrorKind::FileTooLarge.into());
        }
        body.reserve(length as usize);
        if (&mut self.stream).take(length).read_to_end(body)? as u64 == length {
            Ok(())
        } else {
            Err(cut_short())
        }
    }

    fn chunks(&mut self, body: &mut Vec<u8>, most: u64) -> io::Result<()> {
        loop {
            self.buffer.clear();
            match httparse::parse_chunk_size(self.line()?) {
                Ok(httparse::Status::Complete((_, 0))) => break,
                Ok(httparse::Status::Complete((_, length))) => self.append(body, length, most)?,
                _ => return Err(not_http()),
            }
            if !self.line()?.trim_ascii().is_empty() {
                return Err(not_http());
            }
        }
        while !self.line()?.trim_ascii().is_empty() {}
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn receive(answer: &str, most: usize) -> io::Result<(u16, bool, Vec<u8>)> {
        let stream: Box<dyn Stream> = Box::new(io::Cursor::new(answer.as_bytes().to_vec()));
        let response =
            Connection { stream: BufReader::with_capacity(3, stream), buffer: Vec::new() }.receive(most)?;
        Ok((response.status, response.keep_alive, response.body))
    }

    const FRAMINGS: [(&str, bool); 4] = [
        ("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nhello", true),
        (
            "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3;x\r\nllo\r\n0\r\nA: b\r\n\r\n",
            true,
        ),
        ("HTTP/1.1 200 OK\r\nConnection: Upgrade, close\r\nContent-Length: 5, 5\r\n\r\nhello", false),
        ("HTTP/1.0 200 OK\r\n\r\nhello", false),
    ];

    #[test]
    fn every_framing_is_read_up_to_the_limit() {
        for (answer, keep_alive) in FRAMINGS {
            assert_eq!(receive(answer, 5).unwrap(), (200, keep_alive, b"hello".to_vec()));
            assert_eq!(receive(answer, 4).unwrap_err().kind(), ErrorKind::FileTooLarge);
        }
    }

    #[test]
    fn an_answer_that_is_cut_short_is_an_error() {
        for (answer, _) in &FRAMINGS[..3] {
            for length in 0..answer.len() {
                assert_eq!(receive(&answer[..length], 5).unwrap_err().kind(), ErrorKind::UnexpectedEof);
            }
        }
    }

    #[test]
    fn a_framing_that_is_in_doubt_is_an_error() {
        for rest in [
            "Content-Length: 5\r\nContent-Length: 4\r\n\r\nhello",
            "Transfer-Encoding: gzip, chunked\r\n\r\n5\r\nhello\r\n0\r\n\r\n",
            "Transfer-Encoding: chunked\r\n\r\n4\r\nhello\r\n0\r\n\r\n",
        ] {
            let error = receive(&format!("HTTP/1.1 200 OK\r\n{rest}"), 5).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData, "{rest}");
        }
    }

    #[test]
    fn another_status_is_reported_whatever_its_body() {
        let page = format!("HTTP/1.1 503 Later\r\nContent-Length: 100000\r\n\r\n{}", "x".repeat(100_000));
        assert_eq!(receive(&page, 5).unwrap(), (503, false, vec![]));
        assert_eq!(
            receive("HTTP/1.1 304 Same\r\nContent-Length: 5\r\n\r\n", 5).unwrap(),
            (304, true, vec![])
        );
    }

    #[test]
    fn addresses_are_checked() {
        let endpoint = Endpoint::parse("http://[::1]:8080/app/").unwrap();
        assert_eq!((endpoint.host.as_str(), endpoint.port), ("::1", 8080));
        assert!(endpoint.head.starts_with("POST /app/rpc HTTP/1.1\r\nhost: [::1]:8080\r\n"));
        for url in
            ["localhost:7070", "ftp://a", "http://a:99999", "http://a b", "http://u:p@a:1", "http://a/?b"]
        {
            assert_eq!(
                Endpoint::parse(url).err().map(|error| error.kind()),
                Some(ErrorKind::InvalidInput),
                "{url}"
            );
        }
    }
}
