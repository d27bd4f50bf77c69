//! The files of a client that was built with `--web`.

use hyper::HeaderMap;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use rpcc_abi::descriptor::Asset;

use super::response::Response;

/// Only our own script and style sheet run, and the script talks only to us. Images may come from anywhere safe.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
    img-src 'self' data: https:; font-src data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn serve(asset: &'static Asset, request: &HeaderMap) -> Response {
    let is_compressed = request.get_all(header::ACCEPT_ENCODING).iter().any(accepts_gzip);
    let mut response =
        Response::new(Bytes::from_static(if is_compressed { &asset.gzip } else { &asset.body }).into());
    // The page names the other files by their content, so it alone can go out of date.
    let caching = if asset.path == "/" { "no-cache" } else { "public, max-age=31536000, immutable" };
    let headers: [(HeaderName, &'static str); 6] = [
        (header::CONTENT_TYPE, &asset.content_type),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    let headers = headers.into_iter().chain(is_compressed.then_some((header::CONTENT_ENCODING, "gzip")));
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

fn accepts_gzip(codings: &HeaderValue) -> bool {
    codings.to_str().unwrap_or_default().split(',').any(|coding| {
        let (name, weight) = coding.split_once(';').unwrap_or((coding, ""));
        let is_refused = weight.split_once('=').is_some_and(|(_, weight)| weight.trim().parse() == Ok(0.0));
        name.trim().eq_ignore_ascii_case("gzip") && !is_refused
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_of_zero_refuses_gzip() {
        let accepts = |text| accepts_gzip(&HeaderValue::from_static(text));
        assert!(accepts("br, GZIP") && accepts("gzip; q=0.5"));
        assert!(!accepts("identity") && !accepts("br, gzip;q=0.0"));
    }
}
