//! Whether the server can do its work. A store that is busy is healthy: to take busy replicas out of
//! service would only load the others more.

use std::sync::Mutex;
use std::time::Instant;

use crate::server::Server;
use crate::server::executor::Executor;
use crate::store::pool::lock;
use crate::store::{Store, StoreError};
use crate::value::failure::{Cause, Failure};

#[derive(Default)]
pub struct Health {
    /// When the latest probe ended, and what it found. It is locked during a probe, so probes hold one thread.
    probe: tokio::sync::Mutex<Option<(Instant, Result<(), String>)>>,
    /// When a step last found the database out of reach.
    outage: Mutex<Option<Instant>>,
}

impl Health {
    pub fn note(&self, failure: &Failure) {
        if matches!(
            failure.cause(),
            Cause::Store(StoreError::Unavailable(_) | StoreError::Denied(_) | StoreError::Disconnected)
        ) {
            *lock(&self.outage) = Some(Instant::now());
        }
    }

    pub async fn check(&self, server: &Server, executor: &'static Executor) -> Result<(), String> {
        // A probe would wait for a connection. The steps that hold them all know whether the database answers.
        if server.state.is_saturated() {
            let lately = 2 * server.options.limits.max_store_wait;
            let is_out = lock(&self.outage).is_some_and(|at| at.elapsed() < lately);
            return if is_out { Err(StoreError::Disconnected.to_string()) } else { Ok(()) };
        }
        let asked = Instant::now();
        let mut probe = self.probe.lock().await;
        if let Some((_, verdict)) = probe.as_ref().filter(|(ended, _)| *ended > asked) {
            return verdict.clone();
        }
        let verdict = match executor.blocking(|| server.state.probe()) {
            Ok(()) | Err(StoreError::Busy | StoreError::Conflict) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        *probe = Some((Instant::now(), verdict.clone()));
        verdict
    }
}
