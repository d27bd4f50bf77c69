//! `Http.send`: the primitive, and the wait for its response between two steps.
//!
//! Only the primitive names the code that sends, so a program without `Http.send` is linked without that code.

use std::pin::Pin;
use std::time::Instant;

use rpcc_outbound::{Policy, Reach, Request, Response, SendError};

use crate::codec::Identity;
use crate::library::random;
use crate::machine::{Context, IntoValue, Value};
use crate::server::Server;
use crate::server::operations::log;
use crate::server::quota::Reservation;
use crate::server::step::Step;
use crate::value::failure::{Failure, Outcome};

type Sending = Pin<Box<dyn Future<Output = Received> + Send>>;

/// A request that is sent once its step has committed.
pub struct Outgoing {
    request: Request,
    send: fn(&'static Server, Request, Identity) -> Sending,
}

pub struct Received {
    result: Result<Response, String>,
    _reservation: Option<Reservation>,
}

impl Outgoing {
    /// `key` is the request's `Idempotency-Key`.
    pub fn send(self, server: &'static Server, key: Identity) -> Sending {
        (self.send)(server, self.request, key)
    }
}

impl Received {
    fn new(result: Result<Response, SendError>, _reservation: Option<Reservation>) -> Received {
        Received { result: result.map_err(|error| error.to_string()), _reservation }
    }

    /// What the primitive gives, inside its `Some`.
    pub fn to_value<'h>(&self, cx: &'h Context) -> Outcome<Value<'h>> {
        let result = match &self.result {
            Ok(Response { status, headers, body }) => {
                let headers = cx.list(headers.iter().map(|(name, value)| (name.as_str(), value.as_str())))?;
                Ok(cx.object(0, &[Value::scalar((*status).into()), headers, cx.bytes(body)?])?)
            }
            Err(error) => Err(error.as_str()),
        };
        result.into_value(cx)
    }
}

export!(runtime http_send(method, url, headers, body));
fn http_send<'h>(
    cx: &'h Context,
    method: &str,
    url: &str,
    headers: Value<'h>,
    body: &[u8],
) -> Outcome<Option<Value<'h>>> {
    let headers = headers.items().map(|pair| (pair.slot(0).text().into(), pair.slot(1).text().into()));
    let request =
        Request { method: method.into(), url: url.into(), headers: headers.collect(), body: body.into() };
    let (policy, request) = match Step::of(cx) {
        Ok(step) if !step.server.is_starting() => {
            step.outgoing.replace(Some(Outgoing { request, send }));
            cx.pause();
            return Ok(None);
        }
        // A `server` binding has no transaction to end, and nobody to keep waiting.
        Ok(step) => (Policy::of_server(&step.server.options), request.with_idempotency_key(random::bytes())),
        Err(_) => (Policy::from_environment(Reach::Anywhere).map_err(Failure::new)?, request),
    };
    // An error here comes again at the next write, where it can be reported.
    _ = cx.output.borrow_mut().flush();
    Received::new(rpcc_outbound::send_and_wait(request, &policy), None).to_value(cx).map(Some)
}

fn send(server: &'static Server, request: Request, key: Identity) -> Sending {
    Box::pin(async move {
        // The request has served only to end the step, and the stand-in answers in the next.
        if crate::library::testing::has_stand_in() {
            return Received::new(Err(SendError::NoRoom(String::new())), None);
        }
        let started = Instant::now();
        let (result, reservation) = match send_in_turn(server, request.with_idempotency_key(key)).await {
            Ok((response, reservation)) => (Ok(response), Some(reservation)),
            Err(error) => {
                log::fault("outbound", &error);
                (Err(error), None)
            }
        };
        server
            .metrics
            .record_outbound(result.as_ref().ok().map(|response| response.status), started.elapsed());
        Received::new(result, reservation)
    })
}

/// Waits for room under `--max-outbound`, and counts both bodies against `--max-buffered`.
async fn send_in_turn(
    server: &'static Server,
    request: Request,
) -> Result<(Response, Reservation), SendError> {
    let (policy, started) = (Policy::of_server(&server.options), Instant::now());
    let mut reservation = server
        .buffered
        .reserve(request.body.len())
        .map_err(|failure| SendError::NoRoom(failure.to_string()))?;
    let Ok(Ok(_permit)) = tokio::time::timeout(policy.time.most, server.outbound.acquire()).await else {
        let reason = "the server has too many requests under way (the limit is set by --max-outbound)";
        return Err(SendError::NoRoom(reason.to_owned()));
    };
    let mut reserve = |bytes| reservation.grow(bytes).map_err(|failure| failure.to_string());
    let response = rpcc_outbound::send(request, &policy, started.elapsed(), &mut reserve).await?;
    Ok((response, reservation))
}
