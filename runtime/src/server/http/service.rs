//! What all connections share, and the wait for their requests when the server stops.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use rpcc_abi::descriptor::SERVE;
use tokio::sync::{Semaphore, oneshot};

use super::health::Health;
use super::hosts::AllowedHosts;
use crate::server::Server;
use crate::server::executor::Executor;
use crate::server::quota::Quota;
use crate::server::step::machines::{QUEUE_TIME, overloaded};
use crate::server::step::pauses::{Pause, Progress};
use crate::value::failure::{Failure, Outcome};

pub struct Service {
    pub server: &'static Server,
    pub executor: &'static Executor,
    pub connections: Quota,
    pub(super) hosts: AllowedHosts,
    pub(super) health: Health,
    /// The index of the global binding that holds the program's `serve`.
    pub(super) handler: Option<usize>,
    /// A request waits here for its step, so that it holds no thread meanwhile.
    steps: Semaphore,
    requests: AtomicUsize,
    is_stopping: AtomicBool,
}

/// Counts a request from the arrival of its head until its answer is written.
pub struct InFlight(&'static AtomicUsize);

impl Drop for InFlight {
    fn drop(&mut self) {
        self.0.fetch_sub(1, SeqCst);
    }
}

impl Service {
    /// A service lives as long as its process.
    pub(super) fn new(
        server: &'static Server,
        executor: &'static Executor,
        connections: Quota,
        hosts: AllowedHosts,
    ) -> &'static Service {
        let steps = Semaphore::new(server.options.limits.max_steps);
        let (health, requests, is_stopping) = Default::default();
        Box::leak(Box::new(Service {
            server,
            executor,
            connections,
            hosts,
            health,
            handler: server.program.descriptor.globals.iter().position(|global| global.binding.name == SERVE),
            steps,
            requests,
            is_stopping,
        }))
    }

    /// Call it before `is_stopping`, so that `drain` either sees the request or is seen by it.
    pub fn begin_request(&'static self) -> InFlight {
        self.requests.fetch_add(1, SeqCst);
        InFlight(&self.requests)
    }

    pub fn requests(&self) -> usize {
        self.requests.load(SeqCst)
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(SeqCst)
    }

    /// Tells the health check of a step that could not take place.
    pub fn note(&self, failure: &Failure) {
        self.health.note(failure);
    }

    /// Calls `step` once `--max-steps` has room for it.
    pub async fn run_step<T>(&self, step: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let Ok(Ok(_permit)) = tokio::time::timeout(QUEUE_TIME, self.steps.acquire()).await else {
            return Err(overloaded().into());
        };
        self.executor.blocking(step)
    }

    /// Calls `first` as `run_step` does, and takes its work to the end.
    pub async fn run_steps<T: Send + 'static>(
        &'static self,
        first: impl FnOnce() -> Outcome<Progress<T>>,
    ) -> Outcome<T> {
        let pause = match self.run_step(first).await? {
            Progress::Done(result) => return Ok(result),
            Progress::Paused(pause) => pause,
        };
        // A step has committed, so the rest must not be dropped with the peer's connection.
        let ((sender, receiver), request) = (oneshot::channel(), self.begin_request());
        self.executor.spawn(async move {
            _ = sender.send(self.finish(*pause).await);
            drop(request);
        });
        receiver.await.expect("a task runs to its end")
    }

    /// Sends each request of work that has paused, and runs the step after it.
    pub async fn finish<T>(&'static self, mut pause: Pause<T>) -> Outcome<T> {
        loop {
            let Pause { request, key, rest } = pause;
            let received = request.send(self.server, key).await;
            pause = match self.run_step_patiently(|| rest(received)).await? {
                Progress::Done(result) => return Ok(result),
                Progress::Paused(next) => *next,
            };
            // A request that is not valid fails without a wait.
            tokio::task::yield_now().await;
        }
    }

    /// For work that has been taken on, and so cannot be turned away.
    pub async fn run_step_patiently<T>(&self, step: impl FnOnce() -> T) -> T {
        let _permit = self.steps.acquire().await;
        self.executor.blocking(step)
    }

    /// Takes on no more requests, and waits for those under way, though no longer than a request may take
    /// to arrive, wait, run, commit, call out, run again and be answered. Returns whether all have been answered.
    pub fn drain(&self) -> bool {
        let limits = &self.server.options.limits;
        let step = QUEUE_TIME + limits.max_step_time + limits.max_store_wait;
        let has_called_out = self.server.outbound.available_permits() < limits.max_outbound;
        let call_out = if has_called_out { limits.max_outbound_time + step } else { Duration::ZERO };
        let longest = 2 * limits.max_transfer_time + step + call_out;
        self.is_stopping.store(true, SeqCst);
        let started = Instant::now();
        while self.requests() > 0 {
            if started.elapsed() > longest {
                return false;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        true
    }
}
