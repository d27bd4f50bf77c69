//! `Http.send`, written once for the server, the native client and the evaluator.
//!
//! Guarantees: a request ends within its policy's time and size, is sent at most once to each URL on its way, and
//! connects only to addresses that the policy allows. No error holds a URL's path or query, or a header's value.
//! Must not know: steps, or how anyone holds a program's values.

pub mod coding;
mod connection;
mod error;
mod policy;
mod request;
pub mod tls;

use std::time::Duration;

pub use rpcc_server_options::OutboundHost;

pub use self::error::{HttpError, SendError};
pub use self::policy::{Limit, Policy, Reach};
use self::request::Hop;
pub use self::request::Request;

const MOST_REDIRECTS: usize = 10;

pub struct Response {
    pub status: u16,
    /// Their names are in small letters.
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

/// Is told of each part of a body before the part is kept, and may refuse it with a reason.
pub type Reserve<'a> = &'a mut (dyn FnMut(usize) -> Result<(), String> + Send);

/// Sends a request, and follows its redirects. `waited` has passed already of the policy's time.
pub async fn send(
    request: Request,
    policy: &Policy<'_>,
    waited: Duration,
    reserve: Reserve<'_>,
) -> Result<Response, SendError> {
    let deadline = tokio::time::Instant::now() + policy.time.most.saturating_sub(waited);
    let mut hop = Hop::first(request)?;
    for _ in 0..=MOST_REDIRECTS {
        let exchange = tokio::time::timeout_at(deadline, connection::exchange(&hop, policy, reserve)).await;
        match exchange.map_err(|_| SendError::TooSlow(hop.authority(), policy.time.setting))?? {
            connection::Answer::Final(response) => return Ok(response),
            connection::Answer::Redirect(status, location) => hop.follow(status, &location)?,
        }
    }
    Err(SendError::TooManyRedirects(hop.authority()))
}

/// The same on the caller's thread, which must not be running a task.
pub fn send_and_wait(request: Request, policy: &Policy<'_>) -> Result<Response, SendError> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| SendError::NoRoom(error.to_string()))?;
    let response = runtime.block_on(send(request, policy, Duration::ZERO, &mut |_| Ok(())));
    // A name's look-up cannot be stopped, and may have outlasted the limit.
    runtime.shutdown_background();
    response
}
