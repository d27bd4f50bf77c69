//! Getting a message to the server and its answer back, in spite of lost connections and replicas.
//!
//! Every message carries a token under which the server records the answer to a step that writes, so it is
//! safe to send the same bytes again. A repeat states its age, since the server keeps that record only so long.

use std::fmt;
use std::time::{Duration, Instant, SystemTime};

use hyper::body::Bytes;
use hyper::{StatusCode, header};

use super::cookies::Jar;
use super::endpoint::Endpoint;
use super::settings::{MESSAGE, Settings};
use crate::library::random;
use crate::net::http::{Connection, HttpError, Peer, retry_after};
use crate::value::failure::{Failure, Limit, Outcome};

/// How long to keep trying a server that has answered before, and one that never has.
const RETRY_TIME: Duration = Duration::from_secs(10);
const FIRST_RETRY_TIME: Duration = Duration::from_secs(1);
const SHORTEST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);
/// The most that is read of a response that is not a reply.
const REFUSAL_BYTES: usize = 64 << 10;

const TIMEOUT: Limit = Limit { problem: "the server did not answer in time", setting: "RPCC_TIMEOUT" };

#[derive(Default)]
pub struct Transport {
    endpoint: Option<Endpoint>,
    connection: Option<Connection>,
    pub has_connected: bool,
    cookies: Jar,
    pub stats: Stats,
}

/// Counts the messages themselves, without HTTP's headers or repeated deliveries.
#[derive(Default)]
pub struct Stats {
    pub round_trips: usize,
    sent: usize,
    received: usize,
}

impl Stats {
    pub fn add(&mut self, sent: usize, received: usize) {
        self.round_trips += 1;
        self.sent += sent;
        self.received += received;
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "round_trips={} sent={} received={}", self.round_trips, self.sent, self.received)
    }
}

/// What came back for one delivery.
enum Answer {
    Reply(Vec<u8>),
    /// `wait` is the least pause before another try, if one may help.
    Refusal {
        failure: Failure,
        wait: Option<Duration>,
    },
}

/// When a message first went onto a connection. It is by two clocks, since an `Instant` stands still while a
/// laptop sleeps, and the system's time can be set back.
struct FirstSent(Instant, SystemTime);

impl FirstSent {
    fn age(&self) -> Duration {
        self.0.elapsed().max(self.1.elapsed().unwrap_or_default())
    }
}

impl Transport {
    pub fn round_trip(&mut self, settings: &Settings, message: Vec<u8>) -> Outcome<Vec<u8>> {
        self.prepare(settings)?;
        self.stats.add(message.len(), 0);
        let message = Bytes::from(message);
        let (mut first_sent, mut first_fault) = (None, None);
        let mut pause = Duration::ZERO;
        loop {
            let deadline = Instant::now() + settings.timeout;
            let (failure, wait) = match self.deliver(settings, &message, &mut first_sent, deadline) {
                Ok(Answer::Reply(reply)) => {
                    self.stats.received += reply.len();
                    return Ok(reply);
                }
                Err(HttpError::TooLarge) => (MESSAGE.into(), None),
                Err(HttpError::Invalid(reason)) => (out_of_reach(&settings.server, &reason), None),
                _ if deadline <= Instant::now() => (TIMEOUT.into(), None),
                Ok(Answer::Refusal { failure, wait }) => (failure, wait),
                Err(HttpError::Lost(error)) => (out_of_reach(&settings.server, &error), Some(Duration::ZERO)),
            };
            let patience = self.patience(settings);
            if let Some(wait) = wait.filter(|wait| *wait > patience) {
                return Err(Failure::new(format!(
                    "{failure}; it asks for a wait of {} s (the limit is set by RPCC_RETRY_TIME)",
                    wait.as_secs_f64().ceil()
                )));
            }
            let left = patience.checked_sub(first_fault.get_or_insert_with(Instant::now).elapsed());
            let Some((wait, left)) = wait.zip(left).filter(|(wait, left)| wait <= left) else {
                return Err(failure);
            };
            std::thread::sleep((wait + random::jitter(pause.max(wait / 4))).min(left));
            // The age may not reach the server, if a proxy drops the header.
            if first_sent.as_ref().is_some_and(|sent| sent.age() > settings.timeout + patience) {
                return Err(failure);
            }
            pause = (pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }

    /// How long to keep trying.
    pub fn patience(&self, settings: &Settings) -> Duration {
        settings.retry_time.unwrap_or(if self.has_connected { RETRY_TIME } else { FIRST_RETRY_TIME })
    }

    /// Reads the server's address and the file of cookies, which a client that never calls does not need.
    pub fn prepare(&mut self, settings: &Settings) -> Outcome<()> {
        if self.endpoint.is_none() {
            self.cookies = Jar::open(settings.cookies.as_deref())?;
            // Whatever connects reports a bad address.
            self.endpoint = Endpoint::parse(&settings.server).ok();
        }
        Ok(())
    }

    pub fn cookies(&self, peer: &Peer) -> Option<header::HeaderValue> {
        self.cookies.header(peer)
    }

    fn deliver(
        &mut self,
        settings: &Settings,
        message: &Bytes,
        first_sent: &mut Option<FirstSent>,
        deadline: Instant,
    ) -> Result<Answer, HttpError> {
        let endpoint = match &mut self.endpoint {
            Some(endpoint) => endpoint,
            empty => empty.insert(Endpoint::parse(&settings.server)?),
        };
        let mut connection = match self.connection.take().filter(Connection::is_open) {
            Some(connection) => connection,
            None => Connection::open(&endpoint.peer, deadline)?,
        };
        self.has_connected = true;
        let mut request = endpoint.request(message.clone(), first_sent.as_ref().map(FirstSent::age));
        request
            .headers_mut()
            .extend(self.cookies.header(&endpoint.peer).map(|cookies| (header::COOKIE, cookies)));
        first_sent.get_or_insert_with(|| FirstSent(Instant::now(), SystemTime::now()));
        let mut response = connection.send(request, deadline)?;

        let status = response.status();
        let media_type = response.headers().get(header::CONTENT_TYPE);
        let is_page = media_type.is_some_and(|media_type| media_type.as_bytes().starts_with(b"text/html"));
        if status == StatusCode::OK && !is_page {
            let reply = connection.read(&mut response, settings.max_message)?;
            // Only a reply keeps the connection. After a refusal, a new one may find another replica.
            self.connection = Some(connection);
            return Ok(match self.cookies.receive(&endpoint.peer, response.headers()) {
                Ok(()) => Answer::Reply(reply),
                Err(failure) => Answer::Refusal { failure, wait: None },
            });
        }
        let wait = match status.as_u16() {
            408 | 502..=504 => Some(retry_after(response.headers()).unwrap_or_default()),
            429 => retry_after(response.headers()),
            _ => None,
        };
        // The status says enough, however long or broken a proxy's error page is.
        let text = if is_page { None } else { connection.read(&mut response, REFUSAL_BYTES).ok() };
        Ok(Answer::Refusal { failure: refused(settings, status, &text.unwrap_or_default()), wait })
    }
}

pub fn out_of_reach(address: &str, reason: &dyn fmt::Display) -> Failure {
    Failure::new(format!("cannot reach the server at {address}: {reason}"))
}

pub fn refused(settings: &Settings, status: StatusCode, text: &[u8]) -> Failure {
    // Anything but one short line is some proxy's page, of no use on a terminal.
    let reason = std::str::from_utf8(text).map(str::trim).ok();
    let reason = reason.filter(|text| (1..500).contains(&text.len()) && !text.contains(char::is_control));
    let verdict = match (status.as_u16(), reason) {
        (200, _) => "answered with a web page, not a reply".to_owned(),
        (status @ (301..=303 | 307 | 308), _) => {
            format!("answered with HTTP status {status}, a redirect, which a call does not follow")
        }
        (_, Some(reason)) => format!("refused the request: {reason}"),
        (status, None) => format!("answered with HTTP status {status}"),
    };
    Failure::new(format!("the server at {} {verdict}", settings.server))
}
