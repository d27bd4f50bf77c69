//! A client's way to its server: hyper's HTTP/1.1 client, with a deadline for the whole exchange and a limit on its answer.
//!
//! It runs on the caller's thread over a blocking socket, so a small round trip is one write and one read.

mod socket;

use std::pin::{Pin, pin};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant, SystemTime};

use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::client::conn::http1;
use hyper::{HeaderMap, Request, Response, header};
pub use rpcc_outbound::HttpError;
pub use rpcc_outbound::coding::ACCEPTED_CODINGS;

use self::socket::Socket;
pub use self::socket::{Control, Peer, Stream, connect};

pub struct Connection {
    sender: http1::SendRequest<Full<Bytes>>,
    driver: Driver,
}

/// Polls hyper's side of a connection while the caller's side waits.
struct Driver {
    /// `None` once the connection has ended.
    session: Option<http1::Connection<Socket, Full<Bytes>>>,
    control: Rc<Control>,
    woken: Arc<Woken>,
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

impl Connection {
    pub fn open(peer: &Peer, deadline: Instant) -> Result<Connection, HttpError> {
        let control = Control::new(deadline);
        let socket = Socket::connect(peer, control.clone())?;
        let mut driver = Driver { session: None, control, woken: Arc::default() };
        let (sender, session) = driver.run(async { Ok(http1::handshake(socket).await?) })?;
        driver.session = Some(session);
        Ok(Connection { sender, driver })
    }

    /// Whether it can take another request, as far as is known without trying.
    pub fn is_open(&self) -> bool {
        self.driver.session.is_some()
    }

    /// Sends a request, and returns once the head of its response has come.
    pub fn send(
        &mut self,
        request: Request<Full<Bytes>>,
        deadline: Instant,
    ) -> Result<Response<Incoming>, HttpError> {
        self.driver.control.deadline.set(deadline);
        self.driver.run(async {
            self.sender.ready().await?;
            Ok(self.sender.send_request(request).await?)
        })
    }

    /// Reads a response's body by its request's deadline, and undoes any compression. Neither form may have
    /// more than `most` bytes. After an error the connection is of no further use.
    pub fn read(&mut self, response: &mut Response<Incoming>, most: usize) -> Result<Vec<u8>, HttpError> {
        let (incoming, mut body) = (response.body_mut(), Vec::new());
        self.driver.run(async {
            loop {
                let expected = usize::try_from(incoming.size_hint().lower()).unwrap_or(usize::MAX);
                if body.len().saturating_add(expected) > most {
                    return Err(HttpError::TooLarge);
                }
                body.try_reserve(expected).map_err(|_| HttpError::TooLarge)?;
                let Some(frame) = incoming.frame().await else { return Ok(()) };
                body.extend_from_slice(&frame?.into_data().unwrap_or_default());
            }
        })?;
        rpcc_outbound::coding::decode(response.headers(), body, most)
    }
}

impl Driver {
    /// hyper also reads when it merely wonders whether the peer has gone, and such a read must not block. So
    /// reads are pending until nothing else can make progress, and then the next one may wait.
    fn run<T>(&mut self, work: impl Future<Output = Result<T, HttpError>>) -> Result<T, HttpError> {
        let waker = Waker::from(self.woken.clone());
        let (context, mut work) = (&mut Context::from_waker(&waker), pin!(work));
        self.control.may_block.set(false);
        loop {
            if let Poll::Ready(result) = work.as_mut().poll(context) {
                return result;
            }
            let session = self.session.as_mut().ok_or_else(HttpError::cut_short)?;
            self.woken.0.store(false, Ordering::Relaxed);
            // Its errors reach `work` too.
            if Pin::new(session).poll(context).is_ready() {
                self.session = None;
            }
            self.control.may_block.set(!self.woken.0.load(Ordering::Relaxed));
        }
    }
}

/// How long a response asks its client to wait, given in seconds or as a date.
pub fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let date = |name| httpdate::parse_http_date(headers.get(name)?.to_str().ok()?).ok();
    let seconds = match headers.get(header::RETRY_AFTER)?.to_str().ok()?.parse::<u64>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => Some(u64::MAX),
        parsed => parsed.ok(),
    };
    seconds.map(Duration::from_secs).or_else(|| {
        // The sender's own date is by the same clock.
        let now = date(header::DATE).unwrap_or_else(SystemTime::now);
        Some(date(header::RETRY_AFTER)?.duration_since(now).unwrap_or_default())
    })
}
