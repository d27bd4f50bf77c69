//! One request and its response, on a connection of their own. Nothing is tried again once a byte has been sent.

use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;
use std::pin::{Pin, pin};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use http_body_util::BodyExt;
use hyper::body::{Body, Incoming};
use hyper::client::conn::http1;
use hyper::{StatusCode, header};
use hyper_util::rt::TokioIo;
use rustls::ClientConfig;
use rustls::pki_types::ServerName;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpStream, lookup_host};
use tokio_rustls::TlsConnector;

use crate::policy::bare_host;
use crate::request::Hop;
use crate::{HttpError, Policy, Reserve, Response, SendError, coding, tls};

/// For each of a name's addresses but the last.
const CONNECT_TIME: Duration = Duration::from_secs(3);

static TLS: LazyLock<io::Result<Arc<ClientConfig>>> = LazyLock::new(|| tls::verifying(None).map(Arc::new));

pub(crate) enum Answer {
    Final(Response),
    Redirect(StatusCode, String),
}

trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<S: AsyncRead + AsyncWrite + Send + Unpin> Stream for S {}

pub(crate) async fn exchange(
    hop: &Hop,
    policy: &Policy<'_>,
    reserve: Reserve<'_>,
) -> Result<Answer, SendError> {
    let request = hop.to_hyper()?;
    let stream = TokioIo::new(connect(hop, policy).await?);
    let broken = |error: hyper::Error| SendError::of(error.into(), hop.authority(), policy);
    let (mut sender, session) =
        http1::Builder::new().title_case_headers(true).handshake(stream).await.map_err(broken)?;
    let mut work = pin!(async {
        let response = sender.send_request(request).await.map_err(broken)?;
        let location = response.headers().get(header::LOCATION);
        match (response.status().as_u16(), location) {
            (301..=303 | 307 | 308, Some(location)) => {
                Ok(Answer::Redirect(response.status(), String::from_utf8_lossy(location.as_bytes()).into()))
            }
            _ => read(response, hop, policy, reserve).await.map(Answer::Final),
        }
    });
    let mut session = Some(session);
    poll_fn(|context| {
        // Its errors reach `work` too.
        session.take_if(|session| Pin::new(session).poll(context).is_ready());
        work.as_mut().poll(context)
    })
    .await
}

/// It connects to the very addresses that it has checked, so a name gains nothing by changing its answer.
async fn connect(hop: &Hop, policy: &Policy<'_>) -> Result<Box<dyn Stream>, SendError> {
    let unreachable = |error: &io::Error| SendError::Unreachable(hop.authority(), error.to_string());
    let (host, port) = (bare_host(&hop.url), hop.url.port_or_known_default().unwrap_or_default());
    let found = lookup_host((host.as_str(), port)).await.map_err(|error| unreachable(&error))?;
    let addresses: Vec<SocketAddr> =
        found.filter(|address| policy.reach.allows(&hop.url, address.ip())).collect();
    let (last, others) = addresses.split_last().ok_or_else(|| SendError::NotPublic(host.clone()))?;
    let stream = 'connected: {
        for address in others {
            if let Ok(Ok(stream)) = tokio::time::timeout(CONNECT_TIME, TcpStream::connect(address)).await {
                break 'connected stream;
            }
        }
        TcpStream::connect(last).await.map_err(|error| unreachable(&error))?
    };
    stream.set_nodelay(true).map_err(|error| unreachable(&error))?;
    if hop.url.scheme() == "http" {
        return Ok(Box::new(stream));
    }
    let connector = TlsConnector::from(TLS.as_ref().map_err(unreachable)?.clone());
    let name = ServerName::try_from(host).map_err(|error| unreachable(&io::Error::other(error)))?;
    let secured = connector.connect(name, stream).await;
    Ok(Box::new(
        secured.map_err(|error| SendError::Unreachable(hop.authority(), format!("TLS failed: {error}")))?,
    ))
}

async fn read(
    response: hyper::Response<Incoming>,
    hop: &Hop,
    policy: &Policy<'_>,
    reserve: Reserve<'_>,
) -> Result<Response, SendError> {
    let failed = |error: HttpError| SendError::of(error, hop.authority(), policy);
    let ((mut head, mut incoming), mut body, most) = (response.into_parts(), Vec::new(), policy.size.most);
    loop {
        if incoming.size_hint().lower().saturating_add(body.len() as u64) > most as u64 {
            return Err(failed(HttpError::TooLarge));
        }
        let Some(frame) = incoming.frame().await else { break };
        let part = frame.map_err(|error| failed(error.into()))?.into_data().unwrap_or_default();
        reserve(part.len()).map_err(SendError::NoRoom)?;
        body.extend_from_slice(&part);
    }
    if !body.is_empty() && coding::is_compressed(&head.headers) {
        let (headers, compressed) = (head.headers.clone(), body.len());
        // It may take long, and a task is never preempted.
        let plain = tokio::task::spawn_blocking(move || coding::decode(&headers, body, most)).await;
        body = plain.map_err(|error| SendError::NoRoom(error.to_string()))?.map_err(failed)?;
        reserve(body.len().saturating_sub(compressed)).map_err(SendError::NoRoom)?;
        head.headers.remove(header::CONTENT_ENCODING);
        head.headers.remove(header::CONTENT_LENGTH);
    }
    let headers = head.headers.iter();
    let headers =
        headers.map(|(name, value)| (name.to_string(), String::from_utf8_lossy(value.as_bytes()).into()));
    Ok(Response { status: head.status.as_u16(), headers: headers.collect(), body })
}
