//! A blocking socket, with or without TLS, on which nothing waits past a deadline.

use std::cell::Cell;
use std::io::{self, ErrorKind, IoSlice, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use hyper::rt::ReadBufCursor;
use rustls::pki_types::ServerName;
use rustls::{ClientConfig, ClientConnection, StreamOwned};

/// For each of a name's addresses.
const CONNECT_TIME: Duration = Duration::from_secs(5);
/// To set a socket's timeout is a system call, so a long wait is made of these.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const BUFFER_BYTES: usize = 64 << 10;

pub struct Peer {
    pub host: String,
    pub port: u16,
    pub tls: Option<Arc<ClientConfig>>,
}

/// What a socket's owner still decides once hyper has the socket.
pub struct Control {
    pub deadline: Cell<Instant>,
    /// If set, whatever is transferred puts the deadline this far off.
    pub patience: Cell<Option<Duration>>,
    /// Whether the next read may wait, or is pending.
    pub may_block: Cell<bool>,
}

impl Control {
    pub fn new(deadline: Instant) -> Rc<Control> {
        Rc::new(Control {
            deadline: Cell::new(deadline),
            patience: Cell::new(None),
            may_block: Cell::new(false),
        })
    }

    fn time_left(&self) -> io::Result<Duration> {
        let left = self.deadline.get().saturating_duration_since(Instant::now());
        if left.is_zero() { Err(ErrorKind::TimedOut.into()) } else { Ok(left) }
    }
}

/// It lies below TLS, which may read many times for one record.
struct TimedStream {
    stream: TcpStream,
    timeout: Duration,
    control: Rc<Control>,
}

impl TimedStream {
    fn wait(&mut self, mut transfer: impl FnMut(&TcpStream) -> io::Result<usize>) -> io::Result<usize> {
        loop {
            let timeout = self.control.time_left()?.min(LONGEST_WAIT);
            if std::mem::replace(&mut self.timeout, timeout) != timeout {
                self.stream.set_read_timeout(Some(timeout))?;
                self.stream.set_write_timeout(Some(timeout))?;
            }
            match transfer(&self.stream) {
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                result => {
                    self.control
                        .patience
                        .get()
                        .inspect(|&more| self.control.deadline.set(Instant::now() + more));
                    return result;
                }
            }
        }
    }
}

impl Read for TimedStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.wait(|mut stream| stream.read(buffer))
    }
}

impl Write for TimedStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        self.wait(|mut stream| stream.write_vectored(slices))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub trait Stream: Read + Write {}

impl<S: Read + Write> Stream for S {}

pub struct Socket {
    stream: Box<dyn Stream>,
    buffer: Vec<u8>,
    control: Rc<Control>,
}

/// Gives the stream, and a second handle on the socket below it.
pub fn connect(peer: &Peer, control: Rc<Control>) -> io::Result<(Box<dyn Stream>, TcpStream)> {
    let mut stream = Err(io::Error::other("its name has no address"));
    for address in (peer.host.as_str(), peer.port).to_socket_addrs()? {
        stream =
            stream.or_else(|_| TcpStream::connect_timeout(&address, control.time_left()?.min(CONNECT_TIME)));
    }
    let mut timed = TimedStream { stream: stream?, timeout: Duration::ZERO, control };
    timed.stream.set_nodelay(true)?;
    let plain = timed.stream.try_clone()?;
    let stream: Box<dyn Stream> = match &peer.tls {
        None => Box::new(timed),
        Some(config) => {
            let name = ServerName::try_from(peer.host.clone());
            let name = name.map_err(|error| io::Error::new(ErrorKind::InvalidInput, error))?;
            let mut session = ClientConnection::new(config.clone(), name).map_err(io::Error::other)?;
            session.complete_io(&mut timed)?;
            Box::new(StreamOwned::new(session, timed))
        }
    };
    Ok((stream, plain))
}

impl Socket {
    pub fn connect(peer: &Peer, control: Rc<Control>) -> io::Result<Socket> {
        Ok(Socket { stream: connect(peer, control.clone())?.0, buffer: vec![0; BUFFER_BYTES], control })
    }
}

impl hyper::rt::Read for Socket {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        mut target: ReadBufCursor<'_>,
    ) -> Poll<io::Result<()>> {
        let Socket { stream, buffer, control } = self.get_mut();
        if !control.may_block.replace(false) {
            return Poll::Pending;
        }
        let buffer = &mut buffer[..target.remaining().min(BUFFER_BYTES)];
        Poll::Ready(stream.read(buffer).map(|read| target.put_slice(&buffer[..read])))
    }
}

/// A write that fails counts as done, since the peer may have said why it stopped listening. The read that
/// follows gives that answer, or fails in its turn.
impl hyper::rt::Write for Socket {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = self.stream.write_vectored(slices);
        Poll::Ready(Ok(written.unwrap_or_else(|_| slices.iter().map(|slice| slice.len()).sum())))
    }

    fn poll_flush(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        _ = self.stream.flush();
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
