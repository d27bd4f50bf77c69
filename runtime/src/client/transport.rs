//! Getting a message to the server and its answer back, in spite of lost connections and replicas.
//!
//! Every message carries a token under which the server records the answer to a step that writes, so
//! it is safe to send the same bytes again for as long as the server keeps that record.

use std::fmt;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant, SystemTime};

use super::boundary::MESSAGE;
use super::http::{Connection, Endpoint, Response};
use super::settings::Settings;
use crate::library::random;
use crate::value::failure::{Failure, Limit, Outcome};

/// How long to keep trying a server that has answered before, and one that never has.
const RETRY_TIME: Duration = Duration::from_secs(10);
const FIRST_RETRY_TIME: Duration = Duration::from_secs(1);
const SHORTEST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Transport {
    endpoint: Option<Endpoint>,
    connection: Option<Connection>,
    has_connected: bool,
    pub stats: Stats,
}

/// Counts the messages themselves, without HTTP's headers or repeated deliveries.
#[derive(Default)]
pub struct Stats {
    round_trips: usize,
    sent: usize,
    received: usize,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "round_trips={} sent={} received={}", self.round_trips, self.sent, self.received)
    }
}

impl Transport {
    pub fn round_trip(&mut self, settings: &Settings, message: &[u8]) -> Outcome<Vec<u8>> {
        self.stats.round_trips += 1;
        self.stats.sent += message.len();
        let sent = SystemTime::now();
        let mut first_fault = None;
        let mut pause = Duration::ZERO;
        loop {
            let fault = match self.deliver(settings, message) {
                Ok(Response { status: 200, body, .. }) => {
                    self.stats.received += body.len();
                    return Ok(body);
                }
                Ok(response @ Response { status: 408 | 502..=504, .. }) => refused(settings, &response),
                Ok(response) => return Err(refused(settings, &response)),
                Err(error) => match error.kind() {
                    ErrorKind::FileTooLarge => return Err(MESSAGE.into()),
                    ErrorKind::WouldBlock => {
                        return Err(Limit {
                            problem: "the server did not answer in time",
                            setting: "RPCC_TIMEOUT",
                        }
                        .into());
                    }
                    ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                        return Err(out_of_reach(settings, &error));
                    }
                    _ => out_of_reach(settings, &error),
                },
            };
            let patience =
                settings.retry_time.unwrap_or(if self.has_connected { RETRY_TIME } else { FIRST_RETRY_TIME });
            let Some(left) = patience.checked_sub(first_fault.get_or_insert_with(Instant::now).elapsed())
            else {
                return Err(fault);
            };
            std::thread::sleep(random::jitter(pause).min(left));
            // Timeouts stand still while a laptop sleeps, but the server's record expires.
            if sent.elapsed().is_ok_and(|age| age > settings.timeout + patience) {
                return Err(fault);
            }
            pause = (pause * 2).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }

    fn deliver(&mut self, settings: &Settings, message: &[u8]) -> io::Result<Response> {
        let endpoint = match &mut self.endpoint {
            Some(endpoint) => endpoint,
            empty => empty.insert(Endpoint::parse(&settings.server)?),
        };
        let connection = match &mut self.connection {
            Some(connection) => connection,
            empty => empty.insert(endpoint.connect(settings.timeout)?),
        };
        self.has_connected = true;
        let response = connection.post(endpoint, message, settings.max_message);
        // After a refusal, a new connection may find another replica.
        if !matches!(response, Ok(Response { status: 200, keep_alive: true, .. })) {
            self.connection = None;
        }
        response
    }
}

fn out_of_reach(settings: &Settings, error: &io::Error) -> Failure {
    Failure::new(format!("cannot reach the server at {}: {error}", settings.server))
}

fn refused(settings: &Settings, response: &Response) -> Failure {
    // Anything else is some proxy's page, of no use on a terminal.
    let reason = std::str::from_utf8(&response.body).map(str::trim).ok();
    let reason = reason.filter(|text| (1..500).contains(&text.len()) && !text.contains(char::is_control));
    let Response { status, .. } = response;
    Failure::new(match reason {
        Some(reason) => format!("the server at {} refused the request: {reason}", settings.server),
        None => format!("the server at {} answered with HTTP status {status}", settings.server),
    })
}
