//! The plain responses that all routes give.

use std::fmt::Display;

use http_body_util::Full;
use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};

use crate::server::Server;
use crate::server::operations::log;
use crate::value::failure::Failure;

pub type Response = hyper::Response<Full<Bytes>>;

pub fn text(status: StatusCode, text: impl Display) -> Response {
    let mut response = Response::new(format!("{text}\n").into());
    *response.status_mut() = status;
    with_header(response, header::CONTENT_TYPE, "text/plain; charset=utf-8")
}

/// Logs and counts a request that was not carried out, and gives its response.
pub fn refusal(server: &Server, failure: &Failure) -> Response {
    log::failure(failure);
    if failure.is_temporary() {
        server.metrics.shed.add(1);
        return with_header(text(StatusCode::SERVICE_UNAVAILABLE, failure), header::RETRY_AFTER, "1");
    }
    server.metrics.refusals.add(1);
    text(if failure.is_limit() { StatusCode::PAYLOAD_TOO_LARGE } else { StatusCode::BAD_REQUEST }, failure)
}

/// Logs and counts a request that may not be made from where it was, and gives its response.
pub fn rejection(server: &Server, status: StatusCode, reason: impl Display) -> Response {
    log::fault("refusal", &reason);
    server.metrics.refusals.add(1);
    closing(text(status, reason))
}

/// Makes it the last response on its connection.
pub fn closing(response: Response) -> Response {
    with_header(response, header::CONNECTION, "close")
}

pub fn with_header(mut response: Response, name: HeaderName, value: &'static str) -> Response {
    response.headers_mut().insert(name, HeaderValue::from_static(value));
    response
}

/// A last response as it is written, for a peer whose request hyper does not have.
pub fn raw(status: StatusCode, text: impl Display) -> String {
    let body = format!("{text}\n");
    let head = format!(
        "content-type: text/plain\r\nx-content-type-options: nosniff\r\nconnection: close\r\ncontent-length: {}",
        body.len()
    );
    format!("HTTP/1.1 {status}\r\n{head}\r\n\r\n{body}")
}
