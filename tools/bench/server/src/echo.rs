//! A bare hyper server that sends each body back: the most that a server on hyper could do.

use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

/// It stops when it is dropped.
pub struct Echo {
    pub url: String,
    _runtime: Runtime,
}

async fn echo(request: Request<Incoming>) -> hyper::Result<Response<Full<Bytes>>> {
    Ok(Response::new(request.into_body().collect().await?.to_bytes().into()))
}

impl Echo {
    pub fn start() -> std::io::Result<Echo> {
        let runtime = Builder::new_multi_thread().enable_io().build()?;
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0"))?;
        let url = format!("http://{}", listener.local_addr()?);
        runtime.spawn(async move {
            while let Ok((socket, _)) = listener.accept().await {
                _ = socket.set_nodelay(true);
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(socket), service_fn(echo)));
            }
        });
        Ok(Echo { url, _runtime: runtime })
    }
}
