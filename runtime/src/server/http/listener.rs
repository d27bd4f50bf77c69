//! Accepts connections, and turns away those beyond the limit.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::net::Shutdown;
use std::time::Duration;

use hyper::StatusCode;
use rpcc_server_options::Limits;
use tokio::net::TcpListener;

use super::hosts::AllowedHosts;
use super::service::Service;
use super::{connection, response};
use crate::machine::process;
use crate::server::Server;
use crate::server::executor::Executor;
use crate::server::operations::log;
use crate::server::quota::Quota;
use crate::value::failure::Limit;

/// A socket that is closed with a request unread is reset, which may destroy the refusal on its way.
const LINGERING_SOCKETS: usize = 64;

/// Serves the listener's connections from here on.
pub fn listen(server: &'static Server, listener: std::net::TcpListener) -> io::Result<&'static Service> {
    process::deepen_backlog(&listener);
    listener.set_nonblocking(true)?;
    let hosts = AllowedHosts::new(&server.options, listener.local_addr()?.port(), process::host_name());
    let executor = Executor::start()?;
    let (connections, most_lingering) = share_files(&server.options.limits);
    let service = Service::new(server, executor, connections, hosts);
    let _context = executor.enter();
    executor.spawn(accept(service, TcpListener::from_std(listener)?, most_lingering));
    Ok(service)
}

/// The quota of connections, and how many refused sockets may linger. Together they leave some open files to
/// the store and the steps, even where the system allows few.
fn share_files(limits: &Limits) -> (Quota, usize) {
    let other_files = 4 * limits.max_store_connections + limits.max_steps + limits.max_outbound + 256;
    let files = process::allow_open_files(limits.max_connections + other_files);
    let spare = other_files.min(files / 4);
    let most = limits.max_connections.min(files - spare);
    let setting = if most < limits.max_connections { "ulimit -n" } else { "--max-connections" };
    let limit = Limit { problem: "the server has too many connections", setting };
    (Quota::new(most, limit), (spare / 4).min(LINGERING_SOCKETS))
}

async fn accept(service: &'static Service, listener: TcpListener, most_lingering: usize) {
    let mut lingering = VecDeque::new();
    loop {
        let stream = match listener.accept().await {
            Ok((stream, _)) => stream,
            Err(error) => {
                log::fault("accept", error);
                // The system is out of files or memory, which only time can cure.
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        match service.connections.reserve(1) {
            Ok(reservation) => service.executor.spawn(async move {
                connection::serve(service, stream).await;
                drop(reservation);
            }),
            Err(failure) => {
                log::failure(&failure);
                service.server.metrics.shed.add(1);
                let Ok(mut stream) = stream.into_std() else { continue };
                _ = stream.write_all(response::raw(StatusCode::SERVICE_UNAVAILABLE, &failure).as_bytes());
                _ = stream.shutdown(Shutdown::Write);
                lingering.truncate(most_lingering);
                lingering.push_front(stream);
            }
        }
        // A flood of connections must not keep the thread from those that are open.
        tokio::task::yield_now().await;
    }
}
