//! Why a request got no answer.

use std::error::Error;
use std::io::{self, ErrorKind};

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
