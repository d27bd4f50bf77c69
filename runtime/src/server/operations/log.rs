//! The server's log: one line on standard error for each fault, with no secret, and no user's text
//! but a request's path and the key of a damaged row.

use std::fmt::Display;
use std::time::Duration;

use hyper::{Request, StatusCode};

use crate::library::console::report;
use crate::server::operations::metrics::Route;
use crate::value::failure::{Cause, Failure};

/// A longer segment of a path may be a seal or another secret.
const LONGEST_SEGMENT: usize = 30;
const MOST_SEGMENTS: usize = 16;

pub fn fault(kind: &str, reason: impl Display) {
    report(format_args!("fault={kind} reason={:?}", reason.to_string()));
}

pub fn failure(failure: &Failure) {
    failure_with(failure, "");
}

/// `more` is further fields, each after a space.
pub fn failure_with(failure: &Failure, more: impl Display) {
    let (kind, reason) = match failure.cause() {
        Cause::Program(_) => ("failure", "the program failed".to_owned()),
        Cause::Limit(_) => ("limit", failure.to_string()),
        Cause::Overloaded(_) => ("overload", failure.to_string()),
        Cause::Refused(_) => ("refusal", failure.to_string()),
        Cause::Store(error) => ("store", format!("{error:#}")),
    };
    let position = failure.position().map(|position| format!(" position={position:?}")).unwrap_or_default();
    report(format_args!("fault={kind} reason={reason:?}{position}{more}"));
}

pub fn request<B>(route: Route, request: &Request<B>, status: StatusCode, time: Duration) {
    let short = |text| Some(text).filter(|text: &&str| text.len() <= LONGEST_SEGMENT).unwrap_or("...");
    let path = request.uri().path().splitn(MOST_SEGMENTS, '/').map(short).collect::<Vec<_>>().join("/");
    let (route, method, status) = (route.name(), short(request.method().as_str()), status.as_u16());
    report(format_args!(
        "route={route} method={method} path={path:?} status={status} us={}",
        time.as_micros()
    ));
}
