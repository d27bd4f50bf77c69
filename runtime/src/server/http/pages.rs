//! The files of a client that was built with `--web`.

use hyper::HeaderMap;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use rpcc_abi::descriptor::Asset;
use rpcc_server_options::Policy;

use super::response::Response;
use crate::machine::Context;
use crate::server::Server;
use crate::server::step::Step;
use crate::value::failure::Outcome;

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
    let page = server.program.descriptor.assets.first()?;
    let is_file =
        path.starts_with(FILE_PREFIX) && [".js", ".css", ".map"].iter().any(|end| path.ends_with(end));
    let is_addressed = path == "/" || page.is_fallback && !is_file;
    is_addressed
        .then(|| respond(server, page, request, way_to_root(path, request).map(|way| moved(page, &way))))
}

/// Whether a path that [`file`] does not know has the form of a page's own file.
pub fn is_of_another_build(server: &Server, path: &str) -> bool {
    let name = path.strip_prefix(FILE_PREFIX).and_then(|name| name.split_once('.'));
    let is_file =
        name.is_some_and(|(hash, ending)| hash.len() == 16 && ["js", "css", "js.map"].contains(&ending));
    is_file && !server.program.descriptor.assets.is_empty()
}

/// The page with its links to the site's root starting with `way`.
fn moved(page: &Asset, way: &str) -> String {
    String::from_utf8_lossy(&page.body).replace("=\"./", &format!("=\"{way}"))
}

type Headers = Vec<(String, String)>;

export!(runtime http_page(unit));
fn http_page(cx: &Context, (): ()) -> Outcome<Option<(Headers, String)>> {
    let step = Step::of(cx)?;
    let Some(page) = step.server.program.descriptor.assets.first() else { return Ok(None) };
    let visit = step.visit.borrow();
    let text = moved(page, visit.as_ref().and_then(|visit| visit.way_to_root.as_deref()).unwrap_or("./"));
    let response = respond(step.server, page, &HeaderMap::new(), None);
    let pair = |(name, value): (&HeaderName, &HeaderValue)| {
        (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into())
    };
    Ok(Some((response.headers().iter().map(pair).collect(), text)))
}

/// What a link to the site's root starts with, unless that is `./`. To climb needs no knowledge of a proxy, but goes
/// wrong where the proxy has decoded a `%2F` or merged two slashes. So a proxy may name its prefix.
pub fn way_to_root(path: &str, request: &HeaderMap) -> Option<String> {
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
    let headers: [(HeaderName, &'static str); 4] = [
        (header::CONTENT_TYPE, &asset.content_type),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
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

pub fn accepts_gzip(codings: &HeaderValue) -> bool {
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
