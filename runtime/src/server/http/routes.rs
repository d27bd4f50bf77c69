//! What each path answers.

use std::fmt::Display;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::{HeaderMap, Method, Request, StatusCode};

use super::connection::Connection;
use super::{Front, pages};
use crate::codec::{PATH, Refusal};
use crate::server::operations::log;
use crate::server::sealing::boundary::MESSAGE;
use crate::value::failure::{Cause, Failure, Limit, Outcome};

const BUFFERED: Limit =
    Limit { problem: "the server has too many messages in hand", setting: "--max-buffered" };

pub type Response = hyper::Response<Full<Bytes>>;

pub async fn respond(connection: &Connection, request: Request<Incoming>) -> Response {
    let front = connection.front;
    connection.begin_request();
    // In this order, so that `drain` either sees this request or is seen by it.
    connection.request.borrow_mut().grow(1);
    if front.stopping.load(SeqCst) {
        return closing(text(StatusCode::SERVICE_UNAVAILABLE, "the server is stopping"));
    }
    match (request.method(), request.uri().path()) {
        (&Method::POST | &Method::OPTIONS, PATH) => call(connection, request).await,
        (_, PATH) => {
            let response = text(StatusCode::METHOD_NOT_ALLOWED, "a call is a POST");
            with_header(response, header::ALLOW, "POST, OPTIONS")
        }
        (&Method::GET | &Method::HEAD, "/health") => match front.server.state.probe() {
            Ok(()) => text(StatusCode::OK, "ok"),
            Err(error) => text(StatusCode::SERVICE_UNAVAILABLE, error),
        },
        (&Method::GET | &Method::HEAD, "/metrics") if front.server.options.metrics => metrics(front),
        (&Method::GET | &Method::HEAD, path)
            if let Some(asset) =
                front.server.program.descriptor.assets.iter().find(|asset| asset.path == path) =>
        {
            pages::serve(asset, request.headers())
        }
        _ => text(StatusCode::NOT_FOUND, format_args!("there is nothing here; calls go to {PATH}")),
    }
}

async fn call(connection: &Connection, request: Request<Incoming>) -> Response {
    let server = connection.front.server;
    let foreign = foreign_origin(request.headers());
    if foreign
        .as_ref()
        .is_some_and(|origin| !server.options.allow_origin.iter().any(|allowed| origin == allowed))
    {
        let reason = "calls from pages of other origins are refused unless --allow-origin names them";
        server.metrics.refusals.add(1);
        log::fault("refusal", reason);
        return closing(text(StatusCode::FORBIDDEN, reason));
    }
    let mut response = if request.method() == Method::OPTIONS {
        with_header(Response::default(), header::ACCESS_CONTROL_ALLOW_HEADERS, "content-type")
    } else {
        match receive(connection, request.into_body()).await {
            Ok(message) => answer(connection, &message),
            Err(_) if connection.has_timed_out() => closing(Response::default()),
            Err(failure) => closing(refusal(connection.front, &failure)),
        }
    };
    response.headers_mut().extend(foreign.map(|origin| (header::ACCESS_CONTROL_ALLOW_ORIGIN, origin)));
    response
}

/// The origin of the page that is calling, unless that came from this server. Only browsers send one.
fn foreign_origin(headers: &HeaderMap) -> Option<HeaderValue> {
    let origin = headers.get(header::ORIGIN)?;
    let is_own = match headers.get("sec-fetch-site") {
        // This stays right behind a proxy that changes `Host`.
        Some(site) => site == "same-origin",
        None => {
            let authority = origin.to_str().ok().and_then(|origin| origin.split_once("://"));
            authority.zip(headers.get(header::HOST)).is_some_and(|((_, authority), host)| host == authority)
        }
    };
    (!is_own).then(|| origin.clone())
}

async fn receive(connection: &Connection, mut body: Incoming) -> Outcome<Vec<u8>> {
    let limits = &connection.front.server.options.limits;
    let mut message = Vec::new();
    while (message.len() as u64).saturating_add(body.size_hint().lower()) <= limits.max_message as u64 {
        let Some(frame) = body.frame().await else { return Ok(message) };
        let bytes = frame.map_err(|_| Refusal::Truncated)?.into_data().unwrap_or_default();
        if connection.buffered.borrow_mut().grow(bytes.len()) > limits.max_buffered {
            return Err(Cause::Overloaded(BUFFERED).into());
        }
        message.extend_from_slice(&bytes);
    }
    Err(MESSAGE.into())
}

fn answer(connection: &Connection, message: &[u8]) -> Response {
    match connection.front.server.answer(message) {
        Ok(answer) => {
            connection.buffered.borrow_mut().grow(answer.len());
            with_header(Response::new(answer.into()), header::CONTENT_TYPE, "application/octet-stream")
        }
        Err(failure) => refusal(connection.front, &failure),
    }
}

fn refusal(front: &Front, failure: &Failure) -> Response {
    log::failure(failure);
    let metrics = &front.server.metrics;
    if failure.is_temporary() {
        metrics.shed.add(1);
        return with_header(text(StatusCode::SERVICE_UNAVAILABLE, failure), header::RETRY_AFTER, "1");
    }
    metrics.refusals.add(1);
    text(if failure.is_limit() { StatusCode::PAYLOAD_TOO_LARGE } else { StatusCode::BAD_REQUEST }, failure)
}

fn metrics(front: &Front) -> Response {
    let server = front.server;
    let gauges = [
        ("connections", "Open connections.", front.connections.load(Relaxed)),
        ("requests", "Requests under way, this one included.", front.requests.load(Relaxed)),
        ("buffered_bytes", "Bytes of messages on their way in or out.", front.buffered.load(Relaxed)),
        ("continuations", "Continuations that wait in memory.", server.waiting.count()),
        (
            "handles",
            "References that have left a step and live in the store.",
            server.state.handles.load(Relaxed),
        ),
    ];
    let mut page = String::new();
    _ = server.metrics.write(&mut page, &gauges);
    with_header(Response::new(page.into()), header::CONTENT_TYPE, "text/plain; version=0.0.4")
}

fn text(status: StatusCode, text: impl Display) -> Response {
    let mut response = Response::new(format!("{text}\n").into());
    *response.status_mut() = status;
    with_header(response, header::CONTENT_TYPE, "text/plain; charset=utf-8")
}

/// For a request whose body has not been read to its end.
fn closing(response: Response) -> Response {
    with_header(response, header::CONNECTION, "close")
}

fn with_header(mut response: Response, name: header::HeaderName, value: &'static str) -> Response {
    response.headers_mut().insert(name, HeaderValue::from_static(value));
    response
}
