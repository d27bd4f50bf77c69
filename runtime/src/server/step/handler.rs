//! From an HTTP request to its response, by the program's `serve`.

use hyper::body::Bytes;
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::{HeaderMap, StatusCode};

use crate::codec::Identity;
use crate::library::random;
use crate::machine::{Context, IntoValue, Value};
use crate::server::Server;
use crate::server::sealing::boundary::MESSAGE;
use crate::server::step::Step;
use crate::server::step::clientless::Clientless;
use crate::server::step::pauses::Progress;
use crate::server::step::visit::Visit;
use crate::value::failure::{Failure, Outcome};

const MAX_HEADERS: usize = 1000;

/// What becomes an `Http.Request`.
pub struct Request<'r> {
    pub method: &'r str,
    pub path: Vec<String>,
    pub query: Vec<(String, String)>,
    pub headers: &'r HeaderMap,
    pub body: Vec<u8>,
}

pub type Response = hyper::Response<Bytes>;

struct Serve;

impl Clientless for Serve {
    type Output = Response;

    const ROLE: &str = "`serve`";
    const MAY_REPEAT: bool = false;

    fn key(&self, _: u64) -> Identity {
        random::bytes()
    }

    fn finish(&self, cx: &Context, step: &Step) -> Outcome<Response> {
        step.finish(cx)
    }
}

impl Server {
    /// Applies the global binding `handler` to the request. A temporary failure has written nothing.
    pub fn handle(
        &'static self,
        handler: usize,
        request: &Request<'_>,
        visit: &Visit,
    ) -> Outcome<Progress<Response>> {
        let ty = self.program.closed_type(&self.program.descriptor.globals[handler].binding.ty);
        self.run_clientless(Serve, Some(visit), |_, cx, _| begin(cx, handler, request).map(|()| ty))
    }
}

/// Leaves the request, and above it the handler, on the operands.
fn begin(cx: &Context, handler: usize, request: &Request<'_>) -> Outcome<()> {
    let pair = |name: &str, value: &str| (name, value).into_value(cx);
    let query = request.query.iter().map(|(name, value)| (name.as_str(), value.as_str()));
    let headers = request
        .headers
        .iter()
        .map(|(name, value)| pair(name.as_str(), &String::from_utf8_lossy(value.as_bytes())));
    let fields = [
        cx.string(request.method)?,
        cx.list(request.path.iter().map(String::as_str))?,
        cx.list(query)?,
        cx.list(headers.collect::<Outcome<Vec<_>>>()?.into_iter())?,
        cx.bytes(&request.body)?,
    ];
    cx.push(cx.object(0, &fields)?);
    cx.push(cx.server_binding(handler));
    Ok(())
}

impl Step {
    /// Takes the `Http.Response` from the operands. All that can be wrong with it is found here, before the commit.
    fn finish(&self, cx: &Context) -> Outcome<Response> {
        let value = cx.pop();
        let (number, headers, body) = (value.slot(0).int(), value.slot(1), value.slot(2).byte_slice());
        let status = u16::try_from(number).ok().filter(|status| (200..600).contains(status));
        let status = status.and_then(|status| StatusCode::from_u16(status).ok());
        let status =
            status.ok_or_else(|| Failure::new(format!("{number} is not the status of a response")))?;
        let has_body = !matches!(status, StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
        let body = if has_body { body } else { &[] };
        let size = |pair: Value<'_>| pair.slot(0).text().len() + pair.slot(1).text().len();
        let size = headers.items().map(size).fold(body.len(), usize::saturating_add);
        if size > self.server.options.limits.max_message {
            return Err(MESSAGE.into());
        }
        // The room is taken now, since nothing may turn the request away once it has committed.
        let mut response = Response::new(self.server.buffered.hold(body.to_vec())?);
        *response.status_mut() = status;
        for pair in headers.items() {
            add_header(response.headers_mut(), pair.slot(0).text(), pair.slot(1).text())?;
        }
        for line in self.visit.borrow().iter().flat_map(Visit::headers) {
            add_header(response.headers_mut(), "set-cookie", line)?;
        }
        Ok(response)
    }
}

fn add_header(headers: &mut HeaderMap, name: &str, value: &str) -> Outcome<()> {
    let name = HeaderName::try_from(name)
        .map_err(|_| Failure::new(format!("{name:?} is not the name of a header")))?;
    let value = HeaderValue::from_bytes(value.as_bytes()).map_err(|_| {
        Failure::new(format!("the header {name} has a line break or another control character in it"))
    })?;
    // These say where a response ends, which only the server knows.
    if ![header::CONTENT_LENGTH, header::TRANSFER_ENCODING, header::CONNECTION].contains(&name) {
        headers.append(name, value);
    }
    // The map would panic once it is full.
    if headers.len() > MAX_HEADERS {
        Err(Failure::new(format!("a response may have at most {MAX_HEADERS} headers")))
    } else {
        Ok(())
    }
}
