//! What each path answers.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use hyper::{Method, Request, StatusCode, Version, header};

use super::body::RequestBody;
use super::response::{Response, closing, rejection, text, with_header};
use super::service::Service;
use super::{origins, pages, public, rpc, serve, upgrade};
use crate::codec::{PATH, watch};
use crate::server::operations::log;
use crate::server::operations::metrics::Route;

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
        // This is how `Test.runJobs` asks.
        (&Method::POST, "/rpc/jobs") if server.options.manual_jobs => {
            service.executor.blocking(|| server.jobs.runner().inspect(|runner| runner.run_due_jobs()));
            text(StatusCode::OK, "ok")
        }
        (&Method::GET | &Method::HEAD, "/health") => {
            match service.health.check(server, service.executor).await {
                Ok(()) => text(StatusCode::OK, "ok"),
                Err(reason) => text(StatusCode::SERVICE_UNAVAILABLE, reason),
            }
        }
        (&Method::GET | &Method::HEAD, "/metrics") if server.options.metrics => metrics(service).await,
        (_, "/health" | "/metrics" | watch::PATH) if service.handler.is_some() => nothing(),
        _ => {
            let started = Instant::now();
            let (route, mut response) = of_program(service, request).await;
            origins::share(server, request.headers(), response.headers_mut());
            if server.options.metrics {
                server.metrics.record_response(route, response.status());
            }
            if server.options.log_requests || response.status().is_server_error() {
                log::request(route, request, response.status(), started.elapsed());
            }
            response
        }
    }
}

/// The paths that are the program's to use.
async fn of_program(service: &'static Service, request: &mut Request<RequestBody>) -> (Route, Response) {
    let (server, path, headers) = (service.server, request.uri().path(), request.headers());
    let reads = matches!(*request.method(), Method::GET | Method::HEAD);
    match service.handler {
        _ if let Some(response) = origins::preflight(server, request) => (Route::Preflight, response),
        _ if reads && let Some(file) = pages::file(server, path, headers) => (Route::Page, file),
        _ if let Some(response) = public::respond(server, request) => (Route::Public, response),
        Some(handler) if !pages::is_of_another_build(server, path) => {
            (Route::Serve, serve::respond(service, handler, request).await)
        }
        None if reads && let Some(page) = pages::page_if_addressed(server, path, headers) => {
            (Route::Page, page)
        }
        _ => (Route::None, nothing()),
    }
}

fn nothing() -> Response {
    text(StatusCode::NOT_FOUND, format_args!("there is nothing here; calls go to {PATH}"))
}

async fn metrics(service: &Service) -> Response {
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
    if let Some(runner) = server.jobs.runner() {
        service
            .run_step(|| runner.write_metrics(&mut page))
            .await
            .unwrap_or_else(|failure| log::failure(&failure));
    }
    with_header(Response::new(page.into()), header::CONTENT_TYPE, "text/plain; version=0.0.4")
}
