//! Watches: functions that run again when a commit touches what they read. `docs/internals/live.md` has the design.
//!
//! A `socket` takes a client's watches to the `hub`, which puts those that can share a run into one group. Each group
//! has a task in `schedule`, which makes a `run` whenever the `follower` has found a change to the group's reads.

mod follower;
mod hub;
mod index;
mod metrics;
mod outbox;
mod run;
mod schedule;
mod socket;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, OnceLock};

use tokio::sync::Semaphore;

use self::follower::Follower;
use self::hub::Hub;
use self::metrics::WatchMetrics;
use crate::server::Server;
use crate::server::http::{self, BoxFuture, Head, Response, Service};
use crate::server::operations::startup;
use crate::store::StoreResult;
use crate::store::pool::lock;
use crate::value::program::Program;

/// What the rest of the server knows of watches. A server without any has no such object, and so none of this code.
pub trait Watches: Sync {
    /// Answers a request for a WebSocket.
    fn open(&'static self, service: &'static Service, request: Head) -> BoxFuture<Response>;

    /// Sees each response before it is sent.
    fn inspect(&self, response: &mut Response);

    fn write_metrics(&self, page: &mut String);

    /// Leaves the store alone from here on, so that it can be closed.
    fn stop(&self);
}

type Start = fn(&'static Server) -> StoreResult<&'static dyn Watches>;

static START: OnceLock<Start> = OnceLock::new();

export_main!(Server as rpcc_watched_server_main);
fn main(program: &'static Program) -> i32 {
    _ = START.set(Live::start);
    startup::main(program)
}

/// Readies the server for watches, if its program has any.
pub fn start(server: &'static Server) -> StoreResult<()> {
    START.get().map_or(Ok(()), |start| start(server).map(|watches| _ = server.watches.set(watches)))
}

struct Live {
    server: &'static Server,
    hub: Mutex<Hub>,
    follower: Follower,
    /// A run waits here before it asks for a step, so that watches leave most steps to calls.
    runs: Semaphore,
    metrics: WatchMetrics,
}

impl Live {
    fn start(server: &'static Server) -> StoreResult<&'static dyn Watches> {
        let (limits, watches) = (&server.options.limits, &server.options.watches);
        let half_of_all = (limits.max_steps.min(limits.max_store_connections) / 2).max(1);
        let live: &Live = Box::leak(Box::new(Live {
            server,
            hub: Mutex::default(),
            follower: Follower::default(),
            runs: Semaphore::new(watches.max_watch_steps.min(half_of_all)),
            metrics: WatchMetrics::default(),
        }));
        live.start_following().map(|()| live as &dyn Watches)
    }

    /// Changes the hub, and starts a task for each group that this has made.
    fn edit<T>(&'static self, service: &'static Service, edit: impl FnOnce(&mut Hub) -> T) -> T {
        let mut hub = lock(&self.hub);
        let (result, groups) = (edit(&mut hub), hub.take_new_groups());
        self.follower.set_needed(hub.watch_count() > 0);
        drop(hub);
        for (group, wake) in groups {
            service.executor.spawn(self.keep_fresh(service, group, wake));
        }
        result
    }
}

impl Watches for Live {
    fn open(&'static self, service: &'static Service, request: Head) -> BoxFuture<Response> {
        Box::pin(http::upgrade::accept(service, request, move |stream, visit| {
            Box::pin(self.serve(service, stream, visit))
        }))
    }

    fn inspect(&self, response: &mut Response) {
        if !self.server.program.descriptor.assets.is_empty() {
            http::upgrade::announce_cookies(response);
        }
    }

    fn write_metrics(&self, page: &mut String) {
        let hub = lock(&self.hub);
        _ = self.metrics.write(page, hub.watch_count(), hub.group_count());
    }

    fn stop(&self) {
        self.follower.stop();
    }
}
