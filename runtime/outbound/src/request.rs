//! Checks a program's request, and changes it at each redirect as a browser would.

use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{HeaderMap, Method, StatusCode, Uri};
use url::{Position, Url};

use crate::SendError;
use crate::coding::ACCEPTED_CODINGS;

/// These describe one connection, so a program's own are left out, as when it passes a request on.
const MANAGED: [&str; 9] = [
    "accept-encoding",
    "connection",
    "content-length",
    "expect",
    "host",
    "keep-alive",
    "te",
    "transfer-encoding",
    "upgrade",
];
/// These do not follow a redirect to another origin.
const CREDENTIALS: [&str; 3] = ["authorization", "cookie", "proxy-authorization"];
const OF_THE_BODY: [&str; 4] = ["content-encoding", "content-language", "content-location", "content-type"];
const USER_AGENT: &str = concat!("rpcc/", env!("CARGO_PKG_VERSION"));

/// As the program gave it.
pub struct Request {
    pub method: String,
    pub url: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    /// Lets the other side tell a repeat from a new request. A key of the program's own is kept.
    pub fn with_idempotency_key(mut self, key: [u8; 16]) -> Request {
        const NAME: &str = "idempotency-key";
        if !self.headers.iter().any(|(name, _)| name.eq_ignore_ascii_case(NAME)) {
            self.headers.push((NAME.to_owned(), format!("{:032x}", u128::from_be_bytes(key))));
        }
        self
    }
}

/// A valid request, for the first URL or for one that a redirect has named.
pub(crate) struct Hop {
    method: Method,
    pub url: Url,
    headers: HeaderMap,
    body: Bytes,
}

impl Hop {
    pub fn first(Request { method, url, headers: given, body }: Request) -> Result<Hop, SendError> {
        let invalid = |problem: &str| SendError::Invalid(problem.to_owned());
        let method = Method::try_from(&*method.to_ascii_uppercase()).ok();
        let method = method.filter(|method| method != Method::CONNECT);
        let method = method.ok_or_else(|| invalid("its method is not valid"))?;
        let url = checked(Url::parse(&url)).map_err(|problem| invalid(&format!("its URL {problem}")))?;
        let mut headers = HeaderMap::new();
        for (name, value) in given {
            let name = HeaderName::try_from(name).map_err(|_| invalid("a header's name is not valid"))?;
            let value = HeaderValue::from_bytes(value.as_bytes()).map_err(|_| {
                invalid(&format!("the header {name} has a line break or another control character"))
            })?;
            if !MANAGED.contains(&name.as_str()) {
                headers.try_append(name, value).map_err(|_| invalid("it has too many headers"))?;
            }
        }
        Ok(Hop { method, url, headers, body: body.into() })
    }

    /// The host, and the port unless it is the scheme's own.
    pub fn authority(&self) -> String {
        self.url[Position::BeforeHost..Position::AfterPort].to_owned()
    }

    pub fn to_hyper(&self) -> Result<hyper::Request<Full<Bytes>>, SendError> {
        let too_long = || SendError::Invalid("its URL is too long, or it has too many headers".to_owned());
        let mut request = hyper::Request::new(Full::new(self.body.clone()));
        *request.method_mut() = self.method.clone();
        *request.uri_mut() =
            Uri::try_from(&self.url[Position::BeforePath..Position::AfterQuery]).map_err(|_| too_long())?;
        let headers = request.headers_mut();
        headers.insert(header::HOST, self.authority().try_into().map_err(|_| too_long())?);
        headers.insert(header::ACCEPT_ENCODING, HeaderValue::from_static(ACCEPTED_CODINGS));
        headers.insert(header::CONNECTION, HeaderValue::from_static("close"));
        // Some servers want a length even if there is no body.
        if [Method::POST, Method::PUT, Method::PATCH].contains(&self.method) {
            headers.insert(header::CONTENT_LENGTH, self.body.len().into());
        }
        for (name, default) in [(header::ACCEPT, "*/*"), (header::USER_AGENT, USER_AGENT)] {
            if !self.headers.contains_key(&name) {
                headers.insert(name, HeaderValue::from_static(default));
            }
        }
        for (name, value) in &self.headers {
            headers.try_append(name, value.clone()).map_err(|_| too_long())?;
        }
        Ok(request)
    }

    pub fn follow(&mut self, status: StatusCode, location: &str) -> Result<(), SendError> {
        let url = checked(self.url.join(location)).map_err(|problem| {
            SendError::Broken(self.authority(), format!("it redirects to a URL that {problem}"))
        })?;
        if url.origin() != self.url.origin() {
            CREDENTIALS.into_iter().for_each(|name| _ = self.headers.remove(name));
        }
        let becomes_get = match status {
            StatusCode::MOVED_PERMANENTLY | StatusCode::FOUND => self.method == Method::POST,
            StatusCode::SEE_OTHER => self.method != Method::HEAD,
            _ => false,
        };
        if becomes_get {
            (self.method, self.body) = (Method::GET, Bytes::new());
            OF_THE_BODY.into_iter().for_each(|name| _ = self.headers.remove(name));
        }
        self.url = url;
        Ok(())
    }
}

/// An error goes on after "the URL".
fn checked(url: Result<Url, url::ParseError>) -> Result<Url, String> {
    const SCHEME: &str = "does not start with http:// or https://";
    match url {
        Err(url::ParseError::RelativeUrlWithoutBase) => Err(SCHEME.to_owned()),
        Err(error) => Err(format!("is not valid: {error}")),
        Ok(url) if !matches!(url.scheme(), "http" | "https") => Err(SCHEME.to_owned()),
        Ok(url) if !url.username().is_empty() || url.password().is_some() => {
            Err("has a user name or a password, which belong in an Authorization header".to_owned())
        }
        Ok(url) => Ok(url),
    }
}
