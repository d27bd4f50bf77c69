//! Why a request got no answer.

use std::error::Error;
use std::fmt;
use std::io::{self, ErrorKind};

use crate::{MOST_REDIRECTS, Policy};

/// What `Http.send` gives as its `Err`. A variant that is about a peer has the peer's host first.
pub enum SendError {
    /// The request itself is at fault, and nothing was sent.
    Invalid(String),
    /// This process lacks the memory, the threads or the like.
    NoRoom(String),
    NotPublic(String),
    Unreachable(String, String),
    /// The peer may have acted on the request, here and in the rest.
    Broken(String, String),
    TooManyRedirects(String),
    /// This and the next have the setting of their limit.
    TooSlow(String, &'static str),
    TooLarge(String, &'static str),
}

impl SendError {
    pub(crate) fn of(error: HttpError, host: String, policy: &Policy<'_>) -> SendError {
        match error {
            HttpError::Lost(error) => SendError::Broken(host, error.to_string()),
            HttpError::Invalid(reason) => SendError::Broken(host, reason),
            HttpError::TooLarge => SendError::TooLarge(host, policy.size.setting),
        }
    }
}

impl fmt::Display for SendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SendError::Invalid(reason) => write!(f, "cannot send the request: {reason}"),
            SendError::NoRoom(reason) => write!(f, "cannot finish the request: {reason}"),
            SendError::NotPublic(host) => {
                write!(f, "{host} is not a public address, and --allow-outbound does not name it")
            }
            SendError::Unreachable(host, reason) => write!(f, "cannot reach {host}: {reason}"),
            SendError::Broken(host, reason) => write!(f, "the request to {host} failed: {reason}"),
            SendError::TooManyRedirects(host) => {
                write!(f, "the request to {host} met more than {MOST_REDIRECTS} redirects")
            }
            SendError::TooSlow(host, setting) => {
                write!(f, "the request to {host} timed out (the limit is set by {setting})")
            }
            SendError::TooLarge(host, setting) => {
                write!(f, "the response from {host} is too large (the limit is set by {setting})")
            }
        }
    }
}

/// What went wrong on one connection.
pub enum HttpError {
    /// The connection could not be made, or was lost, or the deadline has passed. Another try may work.
    Lost(io::Error),
    /// The peer is not what it must be, for this reason.
    Invalid(String),
    TooLarge,
}

impl HttpError {
    pub fn cut_short() -> HttpError {
        HttpError::Lost(io::Error::other("the connection closed before the answer was complete"))
    }
}

impl From<io::Error> for HttpError {
    fn from(error: io::Error) -> HttpError {
        match error.kind() {
            // TLS reports its errors as these, and hyper a broken chunk.
            ErrorKind::InvalidData | ErrorKind::InvalidInput => HttpError::Invalid(error.to_string()),
            ErrorKind::UnexpectedEof => HttpError::cut_short(),
            _ => HttpError::Lost(error),
        }
    }
}

impl From<hyper::Error> for HttpError {
    fn from(error: hyper::Error) -> HttpError {
        match error.source().and_then(|source| source.downcast_ref::<io::Error>()) {
            Some(source) => io::Error::new(source.kind(), source.to_string()).into(),
            None if error.is_parse() => HttpError::Invalid("its answer is not HTTP".to_owned()),
            None => HttpError::cut_short(),
        }
    }
}
