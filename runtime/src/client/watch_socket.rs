//! The WebSocket that carries all of a client's watches.

use std::io::ErrorKind;
use std::net::TcpStream;
use std::rc::Rc;
use std::time::{Duration, Instant};

use hyper::header::{self, HeaderValue};
use tokio_tungstenite::tungstenite::client::{IntoClientRequest, client_with_config};
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::tungstenite::{Error, HandshakeError, Message, WebSocket};

use super::endpoint::Endpoint;
use super::settings::{MESSAGE, Settings};
use super::transport::{Transport, out_of_reach, refused};
use crate::codec::watch::{Command, Fingerprint, Notice};
use crate::net::http::{Control, HttpError, Peer, Stream, connect};
use crate::value::failure::Failure;

/// To open it, and to send a command.
const TRANSFER_TIME: Duration = Duration::from_secs(15);
/// A connection that ends sooner counts as a failure to connect.
const LASTING: Duration = Duration::from_secs(5);

/// Why there is no connection, by whether another may work.
pub enum Loss {
    Temporary(Failure),
    Lasting(Failure),
}

pub struct WatchSocket {
    socket: WebSocket<Box<dyn Stream>>,
    /// The same connection, below TLS.
    plain: TcpStream,
    control: Rc<Control>,
    address: String,
    peer: Peer,
    cookies: Option<HeaderValue>,
    opened: Instant,
    /// After so long without a message, the connection is taken for dead.
    longest_silence: Duration,
    pub largest_function: usize,
}

impl WatchSocket {
    pub fn open(settings: &Settings, transport: &mut Transport) -> Result<WatchSocket, Loss> {
        let unreached = |error| match error {
            HttpError::Lost(error) => Loss::Temporary(out_of_reach(&settings.server, &error)),
            HttpError::Invalid(reason) => Loss::Lasting(out_of_reach(&settings.server, &reason)),
            HttpError::TooLarge => Loss::Lasting(MESSAGE.into()),
        };
        transport.prepare(settings).map_err(Loss::Lasting)?;
        let endpoint = Endpoint::parse(&settings.server).map_err(unreached)?;
        let control = Control::new(Instant::now() + TRANSFER_TIME.min(settings.timeout));
        let (stream, plain) =
            connect(&endpoint.peer, control.clone()).map_err(|error| unreached(error.into()))?;
        transport.has_connected = true;
        let mut request =
            endpoint.watch_url().into_client_request().map_err(|error| lost(&settings.server, error))?;
        let cookies = transport.cookies(&endpoint.peer);
        request.headers_mut().extend(cookies.clone().map(|cookies| (header::COOKIE, cookies)));
        let largest = Some(settings.max_message.saturating_add(Command::OVERHEAD));
        let config = WebSocketConfig::default()
            .read_buffer_size(16 << 10)
            .max_message_size(largest)
            .max_frame_size(largest);
        let (socket, _) = client_with_config(request, stream, Some(config)).map_err(|error| match error {
            HandshakeError::Failure(Error::Http(response)) => {
                let failure =
                    refused(settings, response.status(), response.body().as_deref().unwrap_or_default());
                // Any other status may come from a replica of a build that has no watches.
                if [400, 403].contains(&response.status().as_u16()) {
                    Loss::Lasting(failure)
                } else {
                    Loss::Temporary(failure)
                }
            }
            HandshakeError::Failure(error) => lost(&settings.server, error),
            HandshakeError::Interrupted(_) => unreached(HttpError::cut_short()),
        })?;
        let mut socket = WatchSocket {
            socket,
            plain,
            control,
            address: settings.server.clone(),
            peer: endpoint.peer,
            cookies,
            opened: Instant::now(),
            longest_silence: TRANSFER_TIME,
            largest_function: 0,
        };
        // The first heartbeat gives the limits.
        socket.read(true).map(|_| socket)
    }

    pub fn has_lasted(&self) -> bool {
        self.opened.elapsed() > LASTING
    }

    pub fn has_cookies_of(&self, transport: &Transport) -> bool {
        self.cookies == transport.cookies(&self.peer)
    }

    pub fn send(&mut self, command: &Command<'_>) -> Result<(), Loss> {
        self.control.deadline.set(Instant::now() + TRANSFER_TIME);
        self.socket.send(Message::binary(command.to_bytes())).map_err(|error| lost(&self.address, error))
    }

    /// The number of a watch, and a fingerprint with its reply. Unless it `may_wait`, it gives only what has arrived.
    pub fn receive(&mut self, may_wait: bool) -> Result<Option<(u64, Fingerprint, Vec<u8>)>, Loss> {
        while let Some(message) = self.read(may_wait)? {
            if let Message::Binary(bytes) = message
                && let Ok(Notice::Result { number, fingerprint, reply }) = Notice::read(&bytes)
            {
                return Ok(Some((number, fingerprint, reply.to_vec())));
            }
        }
        Ok(None)
    }

    fn read(&mut self, may_wait: bool) -> Result<Option<Message>, Loss> {
        // With no time left, it gives only what is buffered in this process.
        let waits = may_wait || self.has_arrivals();
        self.control.deadline.set(Instant::now() + if waits { self.longest_silence } else { Duration::ZERO });
        self.control.patience.set(waits.then_some(self.longest_silence));
        let message = match self.socket.read() {
            Err(Error::Io(error)) if !waits && error.kind() == ErrorKind::TimedOut => return Ok(None),
            message => message.map_err(|error| lost(&self.address, error))?,
        };
        if let Message::Binary(bytes) = &message {
            let unaccepted = |refusal| Failure::new(format!("cannot accept the server's reply: {refusal}"));
            if let Notice::Heartbeat { period, largest_function } =
                Notice::read(bytes).map_err(|refusal| Loss::Lasting(unaccepted(refusal)))?
            {
                self.longest_silence = 2 * period.min(Duration::from_secs(3600)) + Duration::from_secs(1);
                self.largest_function = largest_function;
            }
        }
        Ok(Some(message))
    }

    fn has_arrivals(&self) -> bool {
        let peeked = self.plain.set_nonblocking(true).and_then(|()| self.plain.peek(&mut [0]));
        self.plain.set_nonblocking(false).is_ok() && matches!(peeked, Ok(1..))
    }
}

fn lost(address: &str, error: Error) -> Loss {
    match error {
        Error::Capacity(_) => Loss::Lasting(MESSAGE.into()),
        error => Loss::Temporary(out_of_reach(address, &error)),
    }
}
