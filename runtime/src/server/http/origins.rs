//! Where a request comes from: which other origins may read its answer, and whether its cookies count.

use std::net::IpAddr;

use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{HeaderMap, Method, Request, StatusCode};

use super::response::{Response, with_header};
use super::{hosts, pages};
use crate::server::Server;
use crate::server::step::visit::Visit;

const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// The origin of the page that is calling, unless that came from this server. Only browsers send one.
pub fn foreign_origin(headers: &HeaderMap) -> Option<HeaderValue> {
    let origin = headers.get(header::ORIGIN)?;
    let is_own = match headers.get(FETCH_SITE) {
        // This stays right behind a proxy that changes `Host`.
        Some(site) => site == "same-origin",
        None => {
            let authority = origin.to_str().ok().and_then(|origin| origin.split_once("://"));
            authority.zip(headers.get(header::HOST)).is_some_and(|((_, authority), host)| host == authority)
        }
    };
    (!is_own).then(|| origin.clone())
}

pub fn is_allowed(server: &Server, origin: &HeaderValue) -> bool {
    server.options.allow_origin.iter().any(|allowed| origin == allowed)
}

/// The answer to a browser that asks whether a page of an allowed origin may make a request.
pub fn preflight<B>(server: &Server, request: &Request<B>) -> Option<Response> {
    let asked = Some(request.headers()).filter(|_| request.method() == Method::OPTIONS)?;
    asked.get(header::ORIGIN).filter(|origin| is_allowed(server, origin))?;
    let method = asked.get(header::ACCESS_CONTROL_REQUEST_METHOD)?;
    let mut response = with_header(Response::default(), header::ACCESS_CONTROL_MAX_AGE, "600");
    *response.status_mut() = StatusCode::NO_CONTENT;
    response.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_METHODS, method.clone());
    let names = asked.get(header::ACCESS_CONTROL_REQUEST_HEADERS);
    response.headers_mut().extend(names.map(|names| (header::ACCESS_CONTROL_ALLOW_HEADERS, names.clone())));
    Some(response)
}

/// Lets a page of an allowed origin read the response, unless `serve` has said itself who may.
pub fn share(server: &Server, request: &HeaderMap, response: &mut HeaderMap) {
    if server.options.allow_origin.is_empty() || response.contains_key(header::ACCESS_CONTROL_ALLOW_ORIGIN) {
        return;
    }
    response.append(header::VARY, HeaderValue::from_static("origin"));
    if let Some(origin) = request.get(header::ORIGIN).filter(|origin| is_allowed(server, origin)) {
        // `*` would not do for a request with cookies.
        let names = response.keys().map(HeaderName::as_str).collect::<Vec<_>>().join(", ");
        response.extend(names.parse().ok().map(|names| (header::ACCESS_CONTROL_EXPOSE_HEADERS, names)));
        response.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
        response.insert(header::ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
    }
}

/// `method` is the one that the request counts as.
pub fn visit<B>(server: &Server, request: &Request<B>, method: &Method) -> Visit {
    let headers = request.headers();
    let mut received: Vec<_> = headers.get_all(header::COOKIE).iter().cloned().collect();
    if !received.is_empty()
        && !matches!(*method, Method::GET | Method::HEAD)
        && is_from_another_site(server, headers)
    {
        received.clear();
    }
    let has_page = !server.program.descriptor.assets.is_empty();
    Visit {
        received,
        is_secure: !server.options.insecure_cookies && !names_loopback(headers),
        way_to_root: has_page.then(|| pages::way_to_root(request.uri().path(), headers)).flatten(),
        ..Visit::default()
    }
}

/// A browser's own `SameSite` trusts each subdomain and port. Here those must be allowed origins too.
fn is_from_another_site(server: &Server, headers: &HeaderMap) -> bool {
    match (foreign_origin(headers), headers.get(FETCH_SITE)) {
        (Some(origin), site) => {
            !(is_allowed(server, &origin) && site.is_some_and(|site| site == "same-site"))
        }
        (None, site) => site.is_some_and(|site| site == "cross-site" || site == "same-site"),
    }
}

fn names_loopback(headers: &HeaderMap) -> bool {
    let host = headers.get(header::HOST).and_then(|host| hosts::split(host.to_str().ok()?));
    host.is_some_and(|(name, _)| match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => address.to_canonical().is_loopback(),
        Err(_) => name
            .trim_end_matches('.')
            .rsplit('.')
            .next()
            .is_some_and(|last| last.eq_ignore_ascii_case("localhost")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_addresses_and_names_are_loopback() {
        let is =
            |host| names_loopback(&HeaderMap::from_iter([(header::HOST, HeaderValue::from_static(host))]));
        assert_eq!(["127.0.0.1:7070", "[::1]:80", "LocalHost", "app.localhost.:1"].map(is), [true; 4]);
        assert_eq!(
            ["192.0.2.1", "localhost.example", "notlocalhost", "127.0.0.1.example"].map(is),
            [false; 4]
        );
    }
}
