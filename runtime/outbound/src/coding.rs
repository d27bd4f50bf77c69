//! Undoes the compression of a response, which a proxy may have added.

use std::io::Read;

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};
use hyper::{HeaderMap, header};

use crate::HttpError;

/// For `Accept-Encoding`. A request without that header allows any coding.
pub const ACCEPTED_CODINGS: &str = "gzip";

/// In the order in which they were applied. hyper has undone `chunked`.
fn codings(headers: &HeaderMap) -> impl DoubleEndedIterator<Item = Vec<u8>> {
    let lists = [header::CONTENT_ENCODING, header::TRANSFER_ENCODING]
        .into_iter()
        .flat_map(|name| headers.get_all(name));
    let codings = lists.flat_map(|list| list.as_bytes().split(|&byte| byte == b','));
    codings
        .map(|coding| coding.trim_ascii().to_ascii_lowercase())
        .filter(|coding| !matches!(&coding[..], b"" | b"identity" | b"chunked"))
}

pub(crate) fn is_compressed(headers: &HeaderMap) -> bool {
    codings(headers).next().is_some()
}

pub fn decode(headers: &HeaderMap, mut body: Vec<u8>, most: usize) -> Result<Vec<u8>, HttpError> {
    let invalid = |problem| HttpError::Invalid(format!("its answer {problem}"));
    for coding in codings(headers).rev() {
        let decoder: Box<dyn Read> = match &coding[..] {
            b"gzip" | b"x-gzip" => Box::new(MultiGzDecoder::new(&body[..])),
            b"deflate" => Box::new(ZlibDecoder::new(&body[..])),
            _ => return Err(invalid("is compressed with something other than gzip or deflate")),
        };
        let mut plain = Vec::new();
        let read = decoder.take(most as u64 + 1).read_to_end(&mut plain);
        if read.map_err(|_| invalid("is compressed, and damaged"))? > most {
            return Err(HttpError::TooLarge);
        }
        body = plain;
    }
    Ok(body)
}
