//! One connection, from its first byte to its end, with the time limit of each phase.
//!
//! hyper keeps 16 KiB of buffers or more, so it has the socket only from the start of a request until the
//! connection is idle again.

use std::convert::Infallible;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::Mutex;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, StatusCode, header};
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep, timeout};

use super::body::{RequestBody, SLOW};
use super::response::{self, Response, closing, with_header};
use super::routes;
use super::service::Service;
use super::socket::{Phase, Socket};
use super::upgrade::Upgrade;
use crate::server::operations::log;
use crate::server::quota::Reservation;
use crate::store::pool::lock;
use crate::value::failure::{Failure, Outcome};

/// The most that hyper buffers, which also bounds the head of a request.
const HYPER_BUFFER: usize = 128 << 10;
const LINGER: Duration = Duration::from_secs(2);

struct Connection {
    service: &'static Service,
    /// Whether the peer has connected to a loopback address.
    is_loopback: bool,
    phase: Mutex<Phase>,
}

/// What follows when hyper gives the socket back.
enum Next {
    /// Another request, of which these bytes are read already.
    Request(Bytes),
    /// The end, after this text. The peer may still be sending.
    Linger(String),
    Close,
    Upgrade(Upgrade),
}

pub async fn serve(service: &'static Service, mut stream: TcpStream) {
    let Ok(address) = stream.set_nodelay(true).and_then(|()| stream.local_addr()) else { return };
    let is_loopback = address.ip().to_canonical().is_loopback();
    let connection = Connection { service, is_loopback, phase: Mutex::new(Phase::Idle) };
    let max_idle_time = service.server.options.limits.max_idle_time;
    // To move one timer later is much cheaper than to start one for each request.
    let mut timer = pin!(sleep(max_idle_time));
    let mut unread = Bytes::new();
    loop {
        let deadline = Instant::now() + max_idle_time;
        let is_readable = poll_fn(|context| match stream.poll_read_ready(context) {
            Poll::Ready(result) => Poll::Ready(result.is_ok()),
            Poll::Pending => poll_deadline(timer.as_mut(), deadline, context).map(|()| false),
        });
        if unread.is_empty() && !is_readable.await {
            return;
        }
        // Boxed, so that an idle task does not keep room for it.
        match Box::pin(connection.exchange(&mut stream, unread, timer.as_mut())).await {
            Next::Request(start) => unread = start,
            Next::Linger(text) => {
                drop(connection);
                return linger(stream, &text).await;
            }
            Next::Close => return,
            Next::Upgrade(Upgrade(take_over)) => return take_over(stream).await,
        }
    }
}

impl Connection {
    /// Lets hyper serve requests until none is under way.
    async fn exchange(&self, stream: &mut TcpStream, unread: Bytes, mut timer: Pin<&mut Sleep>) -> Next {
        let max_transfer_time = self.service.server.options.limits.max_transfer_time;
        let socket = TokioIo::new(Socket { stream, unread, phase: &self.phase, max_transfer_time });
        let mut session = http1::Builder::new()
            .half_close(true)
            .max_buf_size(HYPER_BUFFER)
            .serve_connection(socket, service_fn(|request| self.respond(request)));
        let mut head = None;
        let end = poll_fn(|context| match Pin::new(&mut session).poll(context) {
            Poll::Ready(result) => {
                if let Err(error) = result
                    && error.is_parse()
                {
                    log::fault("http", error);
                }
                let is_idle = matches!(*lock(&self.phase), Phase::Idle);
                Poll::Ready(Some(if is_idle { Next::Close } else { Next::Linger(String::new()) }))
            }
            Poll::Pending => self.poll_phase(&mut head, timer.as_mut(), context),
        });
        if let Some(end) = end.await {
            return end;
        }
        let parts = session.into_parts();
        // A copy, which lets go of hyper's buffer. Some clients send a line break after a body.
        let unread = [&parts.read_buf[..], &parts.io.inner().unread].concat();
        Next::Request(if unread.trim_ascii().is_empty() { Bytes::new() } else { unread.into() })
    }

    /// Enforces the limits of the phase in which hyper waits. `None` means that the connection is idle.
    fn poll_phase(
        &self,
        head: &mut Option<Reservation>,
        timer: Pin<&mut Sleep>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Next>> {
        let reserved = head.take();
        let (failure, status) = match &mut *lock(&self.phase) {
            Phase::Idle => return Poll::Ready(None),
            Phase::Finished => return Poll::Ready(Some(Next::Linger(String::new()))),
            Phase::Routing => return Poll::Pending,
            Phase::Upgrading(upgrade) => return Poll::Ready(Some(Next::Upgrade(upgrade.clone()))),
            Phase::Head { deadline, unreserved } => {
                match self.reserve(reserved, std::mem::take(unreserved)) {
                    Ok(reservation) => {
                        *head = Some(reservation);
                        ready!(poll_deadline(timer, *deadline, context));
                        (Failure::from(SLOW), Some(StatusCode::REQUEST_TIMEOUT))
                    }
                    Err(failure) => {
                        self.service.server.metrics.shed.add(1);
                        (failure, Some(StatusCode::SERVICE_UNAVAILABLE))
                    }
                }
            }
            Phase::Sending { deadline, .. } => {
                ready!(poll_deadline(timer, *deadline, context));
                (Failure::from(SLOW), None)
            }
        };
        log::failure(&failure);
        Poll::Ready(Some(status.map_or(Next::Close, |status| Next::Linger(response::raw(status, failure)))))
    }

    fn reserve(&self, earlier: Option<Reservation>, bytes: usize) -> Outcome<Reservation> {
        match earlier {
            Some(mut reservation) => reservation.grow(bytes).map(|()| reservation),
            None => self.service.server.buffered.reserve(bytes),
        }
    }

    fn respond(&self, request: Request<Incoming>) -> impl Future<Output = Result<Response, Infallible>> {
        let max_transfer_time = self.service.server.options.limits.max_transfer_time;
        let in_flight = self.service.begin_request();
        let deadline = match std::mem::replace(&mut *lock(&self.phase), Phase::Routing) {
            Phase::Head { deadline, .. } => deadline,
            // Its head came in one read with the request before it.
            _ => Instant::now() + max_transfer_time,
        };
        let mut request = request.map(|incoming| RequestBody::new(incoming, deadline));
        async move {
            let mut response = routes::respond(self.service, &mut request, self.is_loopback).await;
            if let Some(watches) = self.service.server.watches.get() {
                if let Some(upgrade) = response.extensions_mut().remove() {
                    *lock(&self.phase) = Phase::Upgrading(upgrade);
                    return std::future::pending().await;
                }
                watches.inspect(&mut response);
            }
            let response = with_header(response, header::X_CONTENT_TYPE_OPTIONS, "nosniff");
            let response = if request.body().is_read() { response } else { closing(response) };
            *lock(&self.phase) = Phase::Sending {
                deadline: Instant::now() + max_transfer_time,
                is_last: response.headers().contains_key(header::CONNECTION),
                _request: in_flight,
            };
            Ok(response)
        }
    }
}

fn poll_deadline(mut timer: Pin<&mut Sleep>, deadline: Instant, context: &mut Context<'_>) -> Poll<()> {
    if timer.deadline() != deadline {
        timer.as_mut().reset(deadline);
    }
    timer.poll(context)
}

/// Reads on for a moment, since to close with bytes unread would reset the connection under a refusal.
async fn linger(mut stream: TcpStream, text: &str) {
    let finish = async {
        stream.write_all(text.as_bytes()).await?;
        stream.shutdown().await?;
        let mut ignored = vec![0; 32 << 10];
        while stream.read(&mut ignored).await? > 0 {
            // A peer that never pauses must not keep the thread, or the timeout from being seen.
            tokio::task::yield_now().await;
        }
        std::io::Result::Ok(())
    };
    _ = timeout(LINGER, finish).await;
}
