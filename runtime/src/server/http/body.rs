//! The body of a request, read within the limits on size, memory and time.

use http_body_util::BodyExt;
use hyper::StatusCode;
use hyper::body::{Body, Incoming};
use tokio::time::{Instant, timeout_at};

use super::response::{Response, refusal, text};
use crate::codec::Refusal;
use crate::server::Server;
use crate::server::operations::log;
use crate::server::quota::Buffered;
use crate::server::sealing::boundary::MESSAGE;
use crate::value::failure::{Failure, Limit, Outcome};

pub const SLOW: Limit = Limit { problem: "the peer is too slow", setting: "--max-transfer-time" };

pub struct RequestBody {
    incoming: Incoming,
    deadline: Instant,
    is_read: bool,
}

impl RequestBody {
    pub fn new(incoming: Incoming, deadline: Instant) -> RequestBody {
        RequestBody { is_read: incoming.is_end_stream(), incoming, deadline }
    }

    /// Until it is, the next bytes on the connection are not the start of a request.
    pub fn is_read(&self) -> bool {
        self.is_read
    }

    /// The whole body, or the response that says why not.
    pub async fn read(&mut self, server: &'static Server) -> Result<Buffered, Response> {
        match timeout_at(self.deadline, self.read_to_end(server)).await {
            Ok(read) => read.map_err(|failure| refusal(server, &failure)),
            Err(_) => {
                log::failure(&SLOW.into());
                Err(text(StatusCode::REQUEST_TIMEOUT, Failure::from(SLOW)))
            }
        }
    }

    async fn read_to_end(&mut self, server: &'static Server) -> Outcome<Buffered> {
        let most = server.options.limits.max_message as u64;
        let (mut bytes, mut reservation) = (Vec::new(), server.buffered.reserve(0)?);
        while (bytes.len() as u64).saturating_add(self.incoming.size_hint().lower()) <= most {
            let Some(frame) = self.incoming.frame().await else {
                self.is_read = true;
                return Ok(Buffered { bytes, reservation });
            };
            let data = frame.map_err(|_| Refusal::Truncated)?.into_data().unwrap_or_default();
            reservation.grow(data.len())?;
            bytes.extend_from_slice(&data);
        }
        Err(MESSAGE.into())
    }
}
