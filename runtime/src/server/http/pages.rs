//! The files of a client that was built with `--web`.

use hyper::HeaderMap;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use rpcc_abi::descriptor::Asset;
use rpcc_server_options::Policy;

use super::response::Response;
use crate::server::Server;

/// What the names of the script, the style sheet and the source map start with.
const FILE_PREFIX: &str = "/app.";

/// Where a page asks for the state of the build, under `rpcc run --watch`.
const STATUS_PATH: &str = "/app.status";

/// The script, the style sheet or another of the page's own files, but not the page.
pub fn file(server: &'static Server, path: &str, request: &HeaderMap) -> Option<Response> {
    if let (STATUS_PATH, Some(status)) = (path, &server.options.build_status) {
        let mut response = Response::new(std::fs::read(status).ok()?.into());
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        return Some(response);
    }
    let asset = server.program.descriptor.assets.iter().skip(1).find(|asset| asset.path == path)?;
    Some(respond(server, asset, request, None))
}

/// The page, if this path is one of its addresses. An `App` has all, bar the files of other builds.
pub fn page_if_addressed(server: &'static Server, path: &str, request: &HeaderMap) -> Option<Response> {
    let is_file =
        path.starts_with(FILE_PREFIX) && [".js", ".css", ".map"].iter().any(|end| path.ends_with(end));
    let is_addressed = path == "/" || server.program.descriptor.assets.first()?.is_fallback && !is_file;
    page(server, path, request).filter(|_| is_addressed)
}

/// The page as it must be at this path, if the program has one.
pub fn page(server: &'static Server, path: &str, request: &HeaderMap) -> Option<Response> {
    let asset = server.program.descriptor.assets.first()?;
    let moved = way_to_root(path, request)
        .map(|way| String::from_utf8_lossy(&asset.body).replace("=\"./", &format!("=\"{way}")));
    Some(respond(server, asset, request, moved))
}

/// What a link to the site's root starts with, unless that is `./`. To climb needs no knowledge of a proxy, but goes
/// wrong where the proxy has decoded a `%2F` or merged two slashes. So a proxy may name its prefix.
fn way_to_root(path: &str, request: &HeaderMap) -> Option<String> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~%".contains(&byte);
    let prefix = request.get("x-forwarded-prefix").and_then(|prefix| prefix.to_str().ok());
    match prefix
        .filter(|prefix| prefix.starts_with('/') && !prefix.starts_with("//") && prefix.bytes().all(is_plain))
    {
        Some(prefix) => Some(format!("{}/", prefix.trim_end_matches('/'))),
        None => Some("../".repeat(path.matches('/').count().saturating_sub(1))).filter(|way| !way.is_empty()),
    }
}

/// `text` takes the place of the asset's own.
fn respond(server: &Server, asset: &'static Asset, request: &HeaderMap, text: Option<String>) -> Response {
    let is_compressed = text.is_none() && request.get_all(header::ACCEPT_ENCODING).iter().any(accepts_gzip);
    let own = Bytes::from_static(if is_compressed { &asset.gzip } else { &asset.body });
    let mut response = Response::new(text.map_or(own, Bytes::from).into());
    // The page names the other files by their content, so it alone can go out of date.
    let caching = if asset.path == "/" { "no-cache" } else { "public, max-age=31536000, immutable" };
    let headers: [(HeaderName, &'static str); 5] = [
        (header::CONTENT_TYPE, &asset.content_type),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    let headers = headers.into_iter().chain(is_compressed.then_some((header::CONTENT_ENCODING, "gzip")));
    response.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    let policy = HeaderValue::try_from(Policy::widened_by(&server.options.csp).to_string());
    response
        .headers_mut()
        .insert(header::CONTENT_SECURITY_POLICY, policy.expect("a policy is printable ASCII"));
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

    #[test]
    fn a_prefix_counts_only_if_it_is_a_plain_path() {
        let way = |prefix| {
            let header = (HeaderName::from_static("x-forwarded-prefix"), HeaderValue::from_static(prefix));
            way_to_root("/tasks/7", &HeaderMap::from_iter([header])).unwrap()
        };
        assert_eq!(["/app", "/app/", "/"].map(way), ["/app/", "/app/", "/"]);
        assert_eq!(
            ["//other.test", "https://other.test", "/\"><b>", "/\\other.test", ""].map(way),
            ["../"; 5]
        );
    }
}
