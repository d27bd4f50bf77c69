//! The address in `RPCC_SERVER`, and the request that carries a message there.

use std::sync::Arc;
use std::time::Duration;

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{self, HeaderValue};
use hyper::{Method, Request, Uri};

use crate::codec::{AGE_HEADER, PATH, watch};
use crate::net::http::{ACCEPTED_CODINGS, HttpError, Peer};
use crate::net::tls;

pub struct Endpoint {
    pub peer: Peer,
    host: HeaderValue,
    path: Uri,
}

impl Endpoint {
    pub fn parse(url: &str) -> Result<Endpoint, HttpError> {
        let invalid = || HttpError::Invalid("RPCC_SERVER must look like http://HOST:PORT".to_owned());
        let uri: Uri = url.parse().map_err(|_| invalid())?;
        let authority = uri.authority().filter(|_| uri.query().is_none()).ok_or_else(invalid)?;
        let (tls, default_port) = match uri.scheme_str() {
            Some("http") => (None, 80),
            Some("https") => {
                let config = tls::verifying(None).map_err(|error| HttpError::Invalid(error.to_string()))?;
                (Some(Arc::new(config)), 443)
            }
            _ => return Err(invalid()),
        };
        let port = if authority == authority.host() { Some(default_port) } else { authority.port_u16() };
        let port = port.filter(|_| !authority.as_str().contains('@')).ok_or_else(invalid)?;
        Ok(Endpoint {
            peer: Peer { host: authority.host().trim_matches(['[', ']']).to_owned(), port, tls },
            host: authority.as_str().parse().map_err(|_| invalid())?,
            path: format!("{}{PATH}", uri.path().trim_end_matches('/')).parse().map_err(|_| invalid())?,
        })
    }

    /// TLS is the socket's business, so the scheme is always the same.
    pub fn watch_url(&self) -> String {
        let (host, path) = (String::from_utf8_lossy(self.host.as_bytes()), self.path.path());
        format!("ws://{host}{}{}", path.strip_suffix(PATH).unwrap_or(path), watch::PATH)
    }

    /// A message that may have reached the server before has an `age`.
    pub fn request(&self, message: Bytes, age: Option<Duration>) -> Request<Full<Bytes>> {
        let mut request = Request::new(Full::new(message));
        *request.method_mut() = Method::POST;
        *request.uri_mut() = self.path.clone();
        let headers = request.headers_mut();
        headers.insert(header::HOST, self.host.clone());
        headers.insert(header::ACCEPT_ENCODING, HeaderValue::from_static(ACCEPTED_CODINGS));
        if let Some(age) = age {
            headers.insert(header::HeaderName::from_static(AGE_HEADER), (age.as_millis() as u64).into());
        }
        request
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_checked() {
        let Endpoint { peer, host, path } = Endpoint::parse("http://[::1]:8080/app/").ok().unwrap();
        assert_eq!((peer.host.as_str(), peer.port), ("::1", 8080));
        assert!(host == "[::1]:8080" && path == "/app/rpc");
        for url in
            ["localhost:7070", "ftp://a", "http://a:99999", "http://a b", "http://u:p@a:1", "http://a/?b"]
        {
            assert!(matches!(Endpoint::parse(url), Err(HttpError::Invalid(_))), "{url}");
        }
    }
}
