//! Drives hyper over one blocking socket.
//!
//! Hyper also reads when it merely wonders whether the peer has gone, and such a read must not block. So
//! reads are pending until hyper has nothing else to do, and then the next one may wait.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::io::{self, ErrorKind, IoSlice, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant};

use hyper::StatusCode;
use hyper::rt::ReadBufCursor;
use hyper::server::conn::http1;
use hyper::service::service_fn;

use super::{Front, Share, refuse, routes};
use crate::server::operations::log;
use crate::value::failure::Limit;

const SLOW: Limit = Limit { problem: "the peer is too slow", setting: "--max-transfer-time" };
const READ_BYTES: usize = 32 << 10;
/// The most that hyper buffers, which also bounds the head of a request.
const HYPER_BUFFER: usize = 128 << 10;
const LINGER: Duration = Duration::from_secs(2);

pub struct Connection {
    pub front: &'static Front,
    socket: TcpStream,
    buffer: RefCell<Vec<u8>>,
    may_block: Cell<bool>,
    phase: Cell<Phase>,
    read_timeout: Cell<Duration>,
    pub(super) request: RefCell<Share>,
    pub(super) buffered: RefCell<Share>,
}

#[derive(Clone, Copy)]
enum Phase {
    Idle,
    /// Until this deadline.
    Receiving(Instant),
    /// Until this deadline, which is set only if the first write does not take it all.
    Sending(Option<Instant>),
    /// The peer has been told that it is too slow.
    TimedOut,
}

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub fn serve(front: &'static Front, socket: TcpStream) {
    let limits = &front.server.options.limits;
    if socket.set_nodelay(true).and(socket.set_write_timeout(Some(limits.max_transfer_time))).is_err() {
        return;
    }
    let connection = &Connection {
        front,
        socket,
        buffer: RefCell::new(vec![0; READ_BYTES]),
        may_block: Cell::new(true),
        phase: Cell::new(Phase::Idle),
        read_timeout: Cell::new(Duration::ZERO),
        request: RefCell::new(Share::of(&front.requests)),
        buffered: RefCell::new(Share::of(&front.buffered)),
    };
    let service = service_fn(|request| async {
        let response = routes::respond(connection, request).await;
        connection.phase.set(Phase::Sending(None));
        Ok::<_, Infallible>(response)
    });
    let session = http1::Builder::new()
        .half_close(true)
        .max_buf_size(HYPER_BUFFER)
        .serve_connection(connection, service);
    if let Err(error) = connection.drive(session)
        && error.is_parse()
    {
        log::fault("http", error);
    }
    connection.finish_request();
    connection.linger();
}

impl Connection {
    fn drive<T>(&self, session: impl Future<Output = T>) -> T {
        let woken = Arc::<Woken>::default();
        let waker = Waker::from(woken.clone());
        let mut session = pin!(session);
        loop {
            woken.0.store(false, Ordering::Relaxed);
            match session.as_mut().poll(&mut Context::from_waker(&waker)) {
                Poll::Ready(result) => return result,
                Poll::Pending => self.may_block.set(!woken.0.load(Ordering::Relaxed)),
            }
        }
    }

    /// Notes that a request is arriving, even if its head came in one read with the request before it.
    pub fn begin_request(&self) {
        if !matches!(self.phase.get(), Phase::Receiving(_)) {
            self.finish_request();
            self.phase
                .set(Phase::Receiving(Instant::now() + self.front.server.options.limits.max_transfer_time));
        }
    }

    pub fn has_timed_out(&self) -> bool {
        matches!(self.phase.get(), Phase::TimedOut)
    }

    fn finish_request(&self) {
        self.request.borrow_mut().release();
        self.buffered.borrow_mut().release();
    }

    /// One read, which waits at most for `timeout`.
    fn read(&self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if timeout.is_zero() {
            return Err(ErrorKind::WouldBlock.into());
        }
        if self.read_timeout.replace(timeout) != timeout {
            self.socket.set_read_timeout(Some(timeout))?;
        }
        loop {
            match (&self.socket).read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => return read,
            }
        }
    }

    fn receive(&self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Phase::Receiving(deadline) = self.phase.get() {
            let read = self.read(buffer, deadline.saturating_duration_since(Instant::now()));
            if read.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
                refuse(&self.socket, StatusCode::REQUEST_TIMEOUT, SLOW);
                self.phase.set(Phase::TimedOut);
            }
            return read;
        }
        self.finish_request();
        self.phase.set(Phase::Idle);
        let read = self.read(buffer, self.front.server.options.limits.max_idle_time)?;
        self.begin_request();
        Ok(read)
    }

    fn send(&self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        let started = Instant::now();
        let written = loop {
            match (&self.socket).write_vectored(slices) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                written => break written,
            }
        };
        if let Phase::Sending(deadline) = self.phase.get()
            && written.as_ref().ok() != Some(&slices.iter().map(|slice| slice.len()).sum())
        {
            let deadline = deadline.unwrap_or(started + self.front.server.options.limits.max_transfer_time);
            self.phase.set(Phase::Sending(Some(deadline)));
            if deadline <= Instant::now() {
                log::failure(&SLOW.into());
                return Err(ErrorKind::TimedOut.into());
            }
        }
        written
    }

    /// Reads on for a moment, since to close with bytes unread would reset the connection under a refusal.
    fn linger(&self) {
        _ = self.socket.shutdown(Shutdown::Write);
        if matches!(self.phase.get(), Phase::Idle) {
            return;
        }
        let (started, mut buffer) = (Instant::now(), self.buffer.borrow_mut());
        while self.read(&mut buffer, LINGER.saturating_sub(started.elapsed())).is_ok_and(|read| read > 0) {}
    }
}

impl hyper::rt::Read for &Connection {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        mut target: ReadBufCursor<'_>,
    ) -> Poll<io::Result<()>> {
        if !self.may_block.replace(false) {
            return Poll::Pending;
        }
        let buffer = &mut self.buffer.borrow_mut()[..target.remaining().min(READ_BYTES)];
        Poll::Ready(self.receive(buffer).map(|read| target.put_slice(&buffer[..read])))
    }
}

impl hyper::rt::Write for &Connection {
    fn poll_write(self: Pin<&mut Self>, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(self.send(&[IoSlice::new(bytes)]))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Poll::Ready(self.send(slices))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
