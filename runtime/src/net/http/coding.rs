//! Undoes the compression of a response, which a proxy may have added.

use std::io::Read;

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};
use hyper::{HeaderMap, header};

use super::error::HttpError;

/// For `Accept-Encoding`. A request without that header allows any coding.
pub const ACCEPTED_CODINGS: &str = "gzip";

pub fn decode(headers: &HeaderMap, mut body: Vec<u8>, most: usize) -> Result<Vec<u8>, HttpError> {
    let invalid = |problem| HttpError::Invalid(format!("its answer {problem}"));
    // The lists are in the order in which the codings were applied, and hyper has undone `chunked`.
    let lists = [header::CONTENT_ENCODING, header::TRANSFER_ENCODING]
        .into_iter()
        .flat_map(|name| headers.get_all(name));
    for coding in lists.flat_map(|list| list.as_bytes().split(|&byte| byte == b',')).rev() {
        let decoder: Box<dyn Read> = match &coding.trim_ascii().to_ascii_lowercase()[..] {
            b"" | b"identity" | b"chunked" => continue,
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
