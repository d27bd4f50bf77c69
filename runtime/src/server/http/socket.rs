//! A connection's socket as hyper sees it. It notes the phase of the exchange, which hyper does not tell.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::body::Bytes;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::Instant;

use super::service::InFlight;
use super::upgrade::Upgrade;
use crate::store::pool::lock;

pub enum Phase {
    /// Between requests.
    Idle,
    /// A head is arriving. hyper holds `unreserved` bytes of it that `--max-buffered` has not counted yet.
    Head {
        deadline: Instant,
        unreserved: usize,
    },
    /// A route has the request, and keeps its own time.
    Routing,
    Sending {
        deadline: Instant,
        is_last: bool,
        _request: InFlight,
    },
    /// The last response is written.
    Finished,
    /// hyper is done, and has written no response.
    Upgrading(Upgrade),
}

pub struct Socket<'c> {
    pub stream: &'c mut TcpStream,
    /// What an earlier exchange has read of the next request.
    pub unread: Bytes,
    pub phase: &'c Mutex<Phase>,
    pub max_transfer_time: Duration,
}

impl AsyncRead for Socket<'_> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let room = buffer.remaining();
        if self.unread.is_empty() {
            ready!(Pin::new(&mut *self.stream).poll_read(context, buffer))?;
        } else {
            let length = room.min(self.unread.len());
            buffer.put_slice(&self.unread.split_to(length));
        }
        let read = room - buffer.remaining();
        match &mut *lock(self.phase) {
            phase @ Phase::Idle if read > 0 => {
                *phase = Phase::Head { deadline: Instant::now() + self.max_transfer_time, unreserved: read };
            }
            Phase::Head { unreserved, .. } => *unreserved += read,
            _ => {}
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket<'_> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut *self.stream).poll_write(context, bytes)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut *self.stream).poll_write_vectored(context, slices)
    }

    /// hyper flushes once it has written all that it holds, and it is given each response whole.
    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        let mut phase = lock(self.phase);
        if let Phase::Sending { is_last, .. } = *phase {
            *phase = if is_last { Phase::Finished } else { Phase::Idle };
        }
        Poll::Ready(Ok(()))
    }

    /// The connection does that itself, since it reads on afterwards.
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
