//! The route of the program's `serve`: a request's way to its step and back.

use std::sync::atomic::Ordering::Relaxed;

use hyper::{Method, StatusCode};
use percent_encoding::percent_decode_str;

use super::body::RequestBody;
use super::origins;
use super::response::{Response, refusal, text};
use super::service::Service;
use crate::library::console;
use crate::server::Server;
use crate::server::operations::log;
use crate::server::step::handler::Request;
use crate::value::failure::{Cause, Failure};

/// `handler` is the index of its global binding.
pub async fn respond(
    service: &'static Service,
    handler: usize,
    request: &mut hyper::Request<RequestBody>,
) -> Response {
    let server = service.server;
    let (path, query) =
        match (segments(request.uri().path()), parameters(request.uri().query().unwrap_or_default())) {
            (Some(path), Some(query)) => (path, query),
            (path, _) => {
                server.metrics.refusals.add(1);
                let part = if path.is_none() { "path" } else { "query" };
                return text(
                    StatusCode::BAD_REQUEST,
                    format_args!("the {part} has a malformed escape, or one that is not UTF-8"),
                );
            }
        };
    let body = match request.body_mut().read(server).await {
        Ok(body) => body,
        Err(response) => return response,
    };
    let visit = origins::visit(server, request, request.method());
    // hyper leaves out the body of the answer to a `HEAD`.
    let method = if request.method() == Method::HEAD { "GET" } else { request.method().as_str() };
    let request = Request { method, path, query, headers: request.headers(), body: body.bytes };
    let step = || {
        // From here the body is the step's, so that it does not keep its own response from fitting.
        drop(body.reservation);
        server.handle(handler, &request, &visit)
    };
    match service.run_steps(step).await {
        Ok(response) => response.map(Into::into),
        Err(failure) => {
            service.health.note(&failure);
            if failure.is_temporary() { refusal(server, &failure) } else { failed(server, &failure) }
        }
    }
}

/// The failure's message may hold anything that the program knows, so it stays on the server.
fn failed(server: &Server, failure: &Failure) -> Response {
    server.metrics.failures.add(1);
    if !server.logs_failures.load(Relaxed) && matches!(failure.cause(), Cause::Program(_)) {
        // Under `rpcc run` the log is the programmer's own terminal.
        let position = failure.origin().map(|position| format!("\n  at {position}")).unwrap_or_default();
        console::report(format_args!("error: {failure}{position}"));
    } else {
        log::failure(failure);
    }
    text(StatusCode::INTERNAL_SERVER_ERROR, "the server has failed")
}

/// As `Url.decode`, which is stricter than the crate about a stray `%`.
fn decode(text: &str) -> Option<String> {
    let is_escape =
        |rest: &str| rest.as_bytes().get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
    let decoded = text.split('%').skip(1).all(is_escape).then(|| percent_decode_str(text).decode_utf8());
    Some(decoded?.ok()?.into_owned())
}

fn segments(path: &str) -> Option<Vec<String>> {
    path.split('/').filter(|segment| !segment.is_empty()).map(decode).collect()
}

fn parameters(query: &str) -> Option<Vec<(String, String)>> {
    let parameter = |text: &str| {
        let text = text.replace('+', " ");
        let (name, value) = text.split_once('=').unwrap_or((&text, ""));
        decode(name).zip(decode(value))
    };
    query.split('&').filter(|text| !text.is_empty()).map(parameter).collect()
}
