//! What each path answers.

use std::sync::atomic::Ordering::Relaxed;

use hyper::{Method, Request, StatusCode, Version, header};

use super::body::RequestBody;
use super::response::{Response, closing, rejection, text, with_header};
use super::service::Service;
use super::{origins, pages, rpc, serve, upgrade};
use crate::codec::{PATH, watch};

/// `is_loopback` says whether the peer has connected to a loopback address.
pub async fn respond(
    service: &'static Service,
    request: &mut Request<RequestBody>,
    is_loopback: bool,
) -> Response {
    let server = service.server;
    if service.is_stopping() {
        return closing(text(StatusCode::SERVICE_UNAVAILABLE, "the server is stopping"));
    }
    // Load balancers such as HAProxy check health in HTTP/1.0, without a `Host`.
    let is_health_check = request.version() == Version::HTTP_10 && request.uri().path() == "/health";
    if !is_health_check && let Err(error) = service.hosts.check(request.uri(), request.headers(), is_loopback)
    {
        return rejection(server, error.status(), error);
    }
    match (request.method(), request.uri().path()) {
        (&Method::POST | &Method::OPTIONS, PATH) => rpc::respond(service, request).await,
        (_, PATH) => {
            let response = text(StatusCode::METHOD_NOT_ALLOWED, "a call is a POST");
            with_header(response, header::ALLOW, "POST, OPTIONS")
        }
        (_, watch::PATH) if let Some(watches) = server.watches.get() => {
            watches.open(service, upgrade::head(request)).await
        }
        (&Method::GET | &Method::HEAD, "/health") => {
            match service.health.check(server, service.executor).await {
                Ok(()) => text(StatusCode::OK, "ok"),
                Err(reason) => text(StatusCode::SERVICE_UNAVAILABLE, reason),
            }
        }
        (&Method::GET | &Method::HEAD, "/metrics") if server.options.metrics => metrics(service),
        (&Method::GET | &Method::HEAD, path)
            if let Some(file) = pages::file(server, path, request.headers()) =>
        {
            file
        }
        (_, path)
            if service.handler.is_some()
                && (["/health", "/metrics"].contains(&path) || pages::is_of_another_build(server, path)) =>
        {
            nothing()
        }
        _ => {
            let mut response = own(service, request).await;
            origins::share(server, request.headers(), response.headers_mut());
            response
        }
    }
}

/// The paths that are the program's to use.
async fn own(service: &'static Service, request: &mut Request<RequestBody>) -> Response {
    let server = service.server;
    if let Some(response) = origins::preflight(server, request) {
        return response;
    }
    match service.handler {
        Some(handler) => serve::respond(service, handler, request).await,
        None if matches!(*request.method(), Method::GET | Method::HEAD) => {
            pages::page_if_addressed(server, request.uri().path(), request.headers()).unwrap_or_else(nothing)
        }
        None => nothing(),
    }
}

fn nothing() -> Response {
    text(StatusCode::NOT_FOUND, format_args!("there is nothing here; calls go to {PATH}"))
}

fn metrics(service: &Service) -> Response {
    let server = service.server;
    let gauges = [
        ("connections", "Open connections.", service.connections.used()),
        ("requests", "Requests under way, this one included.", service.requests()),
        ("buffered_bytes", "Bytes of messages on their way in or out.", server.buffered.used()),
        (
            "outbound_requests",
            "Requests of Http.send under way.",
            server.options.limits.max_outbound - server.outbound.available_permits(),
        ),
        ("continuations", "Continuations that wait in memory.", server.waiting.count()),
        (
            "handles",
            "References that have left a step and live in the store.",
            server.state.handles.load(Relaxed),
        ),
    ];
    let mut page = String::new();
    _ = server.metrics.write(&mut page, &gauges);
    server.watches.get().inspect(|watches| watches.write_metrics(&mut page));
    with_header(Response::new(page.into()), header::CONTENT_TYPE, "text/plain; version=0.0.4")
}
