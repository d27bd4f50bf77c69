//! The server's log: one line on standard error for each fault, with no secret, and no user's text
//! but the key of a damaged row.

use std::fmt::Display;

use crate::library::console::report;
use crate::value::failure::{Cause, Failure};

pub fn fault(kind: &str, reason: impl Display) {
    report(format_args!("fault={kind} reason={:?}", reason.to_string()));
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
    report(format_args!("fault={kind} reason={reason:?}{position}"));
}
