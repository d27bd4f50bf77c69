//! The files of `public/`, with conditional requests and ranges (RFC 9110, sections 13 and 14).
//!
//! A path is only a key into the embedded files, so none can lead anywhere else.

use std::ops::Range;

use http_range_header::parse_range_header;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{HeaderMap, Method, Request, StatusCode};
use percent_encoding::percent_decode_str;
use rpcc_abi::descriptor::PublicFile;

use super::pages::accepts_gzip;
use super::response::{Response, text, with_header};
use crate::server::Server;

/// `None` unless the request is for a file, or is a `GET` of a folder that has an `index.html`.
pub fn respond<B>(server: &'static Server, request: &Request<B>) -> Option<Response> {
    let descriptor = Some(server.program.descriptor).filter(|descriptor| !descriptor.public.is_empty())?;
    let find = |path: &str| {
        let index = descriptor.public.binary_search_by(|file| file.path.as_str().cmp(path));
        index.ok().map(|index| &descriptor.public[index])
    };
    let path = percent_decode_str(request.uri().path()).decode_utf8().ok()?;
    if !matches!(*request.method(), Method::GET | Method::HEAD) {
        let refusal = find(&path).map(|_| text(StatusCode::METHOD_NOT_ALLOWED, "a file can only be read"));
        return refusal.map(|response| with_header(response, header::ALLOW, "GET, HEAD"));
    }
    let file = match &*path {
        "/" if !descriptor.assets.is_empty() => return None,
        folder if folder.ends_with('/') => find(&format!("{folder}index.html"))?,
        _ if let Some(file) = find(&path) => file,
        // Only below the slash do the relative links of a folder's page work.
        folder => {
            find(&format!("{folder}/index.html"))?;
            let (name, query) = (request.uri().path().rsplit('/').next()?, request.uri().query());
            let address = query.map_or_else(|| format!("./{name}/"), |query| format!("./{name}/?{query}"));
            return Some(with_text(status(StatusCode::FOUND), header::LOCATION, address));
        }
    };
    Some(send(file, request.headers()))
}

fn send(file: &'static PublicFile, request: &HeaderMap) -> Response {
    let (plain_tag, length) = (format!("\"{}\"", file.tag), file.body.len());
    let is_same = request.get(header::IF_RANGE).is_none_or(|tag| *tag == plain_tag);
    let range = request.get(header::RANGE).filter(|_| is_same).and_then(|header| range(header, length));
    let gzip = file
        .gzip
        .as_ref()
        .filter(|_| range.is_none() && request.get_all(header::ACCEPT_ENCODING).iter().any(accepts_gzip));
    let tag = if gzip.is_some() { format!("\"{}-gzip\"", file.tag) } else { plain_tag };
    let content = |bytes: &'static [u8]| {
        let response = Response::new(Bytes::from_static(bytes).into());
        with_text(response, header::CONTENT_TYPE, file.content_type.clone())
    };
    let mut response = match (range, gzip) {
        _ if lists(request, header::IF_MATCH, &tag) == Some(false) => status(StatusCode::PRECONDITION_FAILED),
        _ if lists(request, header::IF_NONE_MATCH, &tag) == Some(true) => status(StatusCode::NOT_MODIFIED),
        (Some(range), _) if range.is_empty() => with_text(
            status(StatusCode::RANGE_NOT_SATISFIABLE),
            header::CONTENT_RANGE,
            format!("bytes */{length}"),
        ),
        (Some(range), _) => {
            let place = format!("bytes {}-{}/{length}", range.start, range.end - 1);
            let mut response = with_text(content(&file.body[range]), header::CONTENT_RANGE, place);
            *response.status_mut() = StatusCode::PARTIAL_CONTENT;
            response
        }
        (None, Some(gzip)) => with_header(content(gzip), header::CONTENT_ENCODING, "gzip"),
        (None, None) => content(&file.body),
    };
    // A file keeps its name when its content changes, so a browser must ask each time.
    let fixed = [
        (header::CACHE_CONTROL, "no-cache"),
        (header::ACCEPT_RANGES, "bytes"),
        (header::VARY, "accept-encoding"),
    ];
    response.headers_mut().extend(fixed.map(|(name, value)| (name, HeaderValue::from_static(value))));
    with_text(response, header::ETAG, tag)
}

/// The bytes that the header asks for, perhaps none. A malformed header, or one with several ranges, is ignored.
fn range(header: &HeaderValue, length: usize) -> Option<Range<usize>> {
    let ranges = parse_range_header(header.to_str().ok()?).ok().filter(|ranges| ranges.len() == 1)?;
    let Ok(ranges) = ranges.validate(length as u64) else { return Some(0..0) };
    ranges.first().map(|range| *range.start() as usize..*range.end() as usize + 1)
}

/// Whether a header lists the tag, if the request has that header. A proxy that compresses makes a tag weak.
fn lists(request: &HeaderMap, name: HeaderName, tag: &str) -> Option<bool> {
    let mut tags =
        request.get_all(&name).iter().flat_map(|list| list.to_str().unwrap_or_default().split(','));
    request
        .contains_key(&name)
        .then(|| tags.any(|listed| [tag, "*"].contains(&listed.trim().trim_start_matches("W/"))))
}

fn status(status: StatusCode) -> Response {
    let mut response = Response::default();
    *response.status_mut() = status;
    response
}

fn with_text(mut response: Response, name: HeaderName, text: String) -> Response {
    response.headers_mut().extend(HeaderValue::try_from(text).ok().map(|value| (name, value)));
    response
}
