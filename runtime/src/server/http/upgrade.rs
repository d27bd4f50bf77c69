//! The route that turns a connection into a WebSocket for watches.

use std::pin::Pin;
use std::sync::Arc;

use hyper::header::{self, HeaderValue};
use hyper::{Method, Request, StatusCode};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio_tungstenite::tungstenite::handshake::server::{create_response, write_response};

use super::origins;
use super::response::{Response, closing, rejection, text};
use super::service::Service;
use crate::library::random;
use crate::server::step::visit::Visit;

pub type BoxFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// A request without its body.
pub type Head = Request<()>;

/// In the extensions of a response, which is then not sent. It takes the connection over instead.
#[derive(Clone)]
pub struct Upgrade(pub Arc<dyn Fn(TcpStream) -> BoxFuture<()> + Send + Sync>);

pub fn head<B>(request: &Request<B>) -> Head {
    let mut head = Request::new(());
    (*head.method_mut(), *head.uri_mut()) = (request.method().clone(), request.uri().clone());
    (*head.version_mut(), *head.headers_mut()) = (request.version(), request.headers().clone());
    head
}

pub async fn accept(
    service: &'static Service,
    request: Head,
    serve: impl Fn(TcpStream, Visit) -> BoxFuture<()> + Copy + Send + Sync + 'static,
) -> Response {
    let server = service.server;
    if origins::foreign_origin(request.headers()).is_some_and(|origin| !origins::is_allowed(server, &origin))
    {
        let reason = "watches from pages of other origins are refused unless --allow-origin names them";
        return rejection(server, StatusCode::FORBIDDEN, reason);
    }
    let mut acceptance = Vec::new();
    if create_response(&request).and_then(|response| write_response(&mut acceptance, &response)).is_err() {
        let reason = "watches need a WebSocket, so a proxy must pass on the headers Upgrade and Connection";
        return rejection(server, StatusCode::BAD_REQUEST, reason);
    }
    // The client would stay, so it had better find a replica that can serve it.
    if let Err(reason) = service.health.check(server, service.executor).await {
        return closing(text(StatusCode::SERVICE_UNAVAILABLE, reason));
    }
    // Another site can read what comes on a WebSocket, though it opens with a `GET`.
    let Visit { received, .. } = origins::visit(server, &request, &Method::POST);
    // Only the cookies, since watchers that differ in anything else may share a run. Copies let go of hyper's buffer.
    let received = received.iter().flat_map(|cookies| HeaderValue::from_bytes(cookies.as_bytes())).collect();
    let visit = Visit { received, ..Visit::default() };
    let mut response = Response::default();
    response.extensions_mut().insert(Upgrade(Arc::new(move |mut stream| {
        let (acceptance, visit) = (acceptance.clone(), visit.clone());
        Box::pin(async move {
            let limit = server.options.limits.max_transfer_time;
            if let Ok(Ok(())) = tokio::time::timeout(limit, stream.write_all(&acceptance)).await {
                serve(stream, visit).await;
            }
        })
    })));
    response
}

/// A WebSocket has the cookies of the time when it opened, and a page cannot see those change. So each change comes
/// with a cookie that it can see, in all its tabs, and that says nothing else.
pub fn announce_cookies(response: &mut Response) {
    if response.headers().contains_key(header::SET_COOKIE) {
        let cookie = format!("rpcc-cookies={:x}; SameSite=Lax; Path=/", u64::from_ne_bytes(random::bytes()));
        response
            .headers_mut()
            .append(header::SET_COOKIE, HeaderValue::try_from(cookie).expect("it is ASCII"));
    }
}
