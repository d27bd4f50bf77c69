//! The server's log: one line on standard error for each fault, with no secret and no user's text.

use std::fmt::Display;
use std::io::{self, Write};

use crate::failure::{Cause, Failure};

/// In one write, so that lines from different threads do not mix. A closed log is no reason to stop.
pub fn line(text: impl Display) {
    _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn fault(kind: &str, reason: impl Display) {
    line(format_args!("fault={kind} reason={:?}", reason.to_string()));
}

pub fn failure(failure: &Failure) {
    let (kind, reason) = match failure.cause() {
        Cause::Program(_) => ("failure", "the program failed".to_owned()),
        Cause::Limit(_) => ("limit", failure.to_string()),
        Cause::Overloaded(_) => ("overload", failure.to_string()),
        Cause::Refused(_) => ("refusal", failure.to_string()),
        Cause::Store(error) => ("store", format!("{error:#}")),
    };
    let position = failure.position().map(|position| format!(" position={position:?}")).unwrap_or_default();
    line(format_args!("fault={kind} reason={reason:?}{position}"));
}
