//! The route of remote calls: the check of `Origin`, and a message's way to its step and back.

use hyper::header;
use hyper::{HeaderMap, Method, Request, StatusCode};

use super::body::RequestBody;
use super::origins;
use super::response::{Response, refusal, rejection, with_header};
use super::service::Service;
use crate::codec::AGE_HEADER;
use crate::server::quota::Buffered;
use crate::server::step::visit::{self, Visit};
use crate::store::Time;
use crate::value::failure::Outcome;

pub async fn respond(service: &'static Service, request: &mut Request<RequestBody>) -> Response {
    let server = service.server;
    let foreign = origins::foreign_origin(request.headers());
    if foreign.as_ref().is_some_and(|origin| !origins::is_allowed(server, origin)) {
        let reason = "calls from pages of other origins are refused unless --allow-origin names them";
        return rejection(server, StatusCode::FORBIDDEN, reason);
    }
    let mut response = if request.method() == Method::OPTIONS {
        with_header(Response::default(), header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type, rpcc-age")
    } else {
        let (first_sent, visit) =
            (first_sent(request.headers()), origins::visit(server, request, &Method::POST));
        match request.body_mut().read(server).await {
            Ok(message) => answer(service, message, first_sent, &visit).await.unwrap_or_else(|failure| {
                service.health.note(&failure);
                refusal(server, &failure)
            }),
            Err(response) => response,
        }
    };
    response.headers_mut().extend(foreign.map(|origin| (header::ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
    response
}

/// When the message was first sent, if its client says that it is a repeat. An unreadable age may be any age.
fn first_sent(headers: &HeaderMap) -> Option<Time> {
    let age = headers.get(AGE_HEADER)?.to_str().ok().and_then(|age| age.parse().ok());
    Some(Time(Time::now().0.saturating_sub(age.unwrap_or(u64::MAX))))
}

async fn answer(
    service: &'static Service,
    message: Buffered,
    first_sent: Option<Time>,
    visit: &Visit,
) -> Outcome<Response> {
    let server = service.server;
    let step = move || {
        // From here the message is the step's, so that it does not keep its own answer from fitting.
        drop(message.reservation);
        server.answer(&message.bytes, first_sent, visit)
    };
    let mut bytes = service.run_steps(step).await?;
    let cookies = visit::detach(&mut bytes);
    // The step has looked for room before its commit. If that is gone, a repeat gets the recorded answer.
    let mut response = Response::new(server.buffered.hold(bytes)?.into());
    for cookie in cookies {
        response.headers_mut().append(header::SET_COOKIE, cookie);
    }
    Ok(with_header(response, header::CONTENT_TYPE, "application/octet-stream"))
}
