//! Why a message is not accepted. The texts hold nothing from the message, so they may be logged.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Truncated,
    /// It has this where it should not.
    Malformed(&'static str),
    /// It has this, which is of another type than the one expected.
    IllTyped(&'static str),
    OtherVersion,
    UnknownCode,
    NotAnEntry,
    /// A seal is genuine, but names code or a type that this build lacks.
    StaleSeal,
    UnknownKey,
    AlteredSeal,
    /// The named thing is past the age that this flag sets.
    Expired(&'static str, &'static str),
    UnknownHandle,
    TokenSpent,
    /// A repeated request is so old that the record of its writes may be gone.
    RepeatTooOld,
    ContinuationGone,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Truncated => f.write_str("the message is truncated"),
            Refusal::Malformed(what) => write!(f, "the message is malformed: it has {what}"),
            Refusal::IllTyped(what) => write!(f, "the message is ill-typed: it has {what} of the wrong type"),
            Refusal::OtherVersion => f.write_str(
                "the message is not in this version of the wire format: the client may be out of date",
            ),
            Refusal::UnknownCode => f.write_str(
                "the client is out of date: its build and the server's do not agree on a function",
            ),
            Refusal::NotAnEntry => {
                f.write_str("the function is not an entry point: the client may be out of date")
            }
            Refusal::StaleSeal => f.write_str(
                "the client is out of date: it holds a closure or continuation of an earlier server",
            ),
            Refusal::UnknownKey => {
                f.write_str("a seal was altered, or made with a key that is not in RPCC_KEY")
            }
            Refusal::AlteredSeal => f.write_str("a seal was altered, or made for another type or purpose"),
            Refusal::Expired(what, flag) => write!(f, "the {what} has expired (the limit is set by {flag})"),
            Refusal::UnknownHandle => f.write_str("a handle names a reference that is unknown here"),
            Refusal::TokenSpent => f.write_str("the one-use token was already spent by another message"),
            Refusal::RepeatTooOld => f.write_str(
                "the request was sent again too late to tell whether it has written already (the limit is set \
                 by --max-answer-age)",
            ),
            Refusal::ContinuationGone => f.write_str(
                "the continuation is not on this server: it was already used, or has expired (the limits are \
                 set by --max-continuation-age, --max-continuations and --max-continuation-memory)",
            ),
        }
    }
}
