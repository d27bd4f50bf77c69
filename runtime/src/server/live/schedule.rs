//! The task of a group: it waits until a run is due and allowed, and makes it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use super::Live;
use super::hub::{GroupId, Status};
use crate::library::random;
use crate::server::http::Service;
use crate::server::operations::log;
use crate::store::pool::lock;
use crate::store::{StoreError, Time};
use crate::value::failure::{Cause, Failure, Outcome};

/// A timer stands still while the machine sleeps, so the clock is looked at this often.
const LONGEST_WAIT: Duration = Duration::from_secs(60);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

impl Live {
    pub(super) async fn keep_fresh(
        &'static self,
        service: &'static Service,
        group: GroupId,
        wake: Arc<Notify>,
    ) {
        let period = Duration::from_secs(1).div_f64(self.server.options.watches.max_watch_rate as f64);
        let (mut rested, mut pause) = (Instant::now(), Duration::ZERO);
        loop {
            let status = lock(&self.hub).status(group);
            let is_first = match status {
                Status::Gone => return,
                Status::Fresh(None) => {
                    wake.notified().await;
                    continue;
                }
                Status::Fresh(Some(until)) => {
                    let left = Duration::from_millis(until.0.saturating_sub(Time::now().0));
                    _ = timeout(left.min(LONGEST_WAIT), wake.notified()).await;
                    continue;
                }
                Status::Due { is_first } => is_first,
            };
            if let Some(rest) = rested.checked_duration_since(Instant::now()) {
                sleep(rest).await;
            }
            let _permit = self.runs.acquire().await;
            let started = Instant::now();
            // Boxed, so that a group that waits keeps no room for it.
            rested = match Box::pin(service.run_step(|| self.run(service, group, is_first))).await {
                Ok(work) => {
                    pause = Duration::ZERO;
                    // A slow function rests for as long as it has worked.
                    started + period.max(2 * work)
                }
                Err(failure) => {
                    log::failure(&failure);
                    service.note(&failure);
                    pause = (2 * pause).clamp(FIRST_PAUSE, LONGEST_PAUSE);
                    if may_work_elsewhere(&failure, pause == LONGEST_PAUSE) {
                        lock(&self.hub).turn_away(group);
                    }
                    Instant::now() + random::jitter(pause)
                }
            };
        }
    }

    /// Gives how long the function has taken.
    fn run(&'static self, service: &'static Service, group: GroupId, is_first: bool) -> Outcome<Duration> {
        if is_first {
            self.catch_up();
        }
        let Some(ticket) = self.edit(service, |hub| hub.begin(group)) else { return Ok(Duration::ZERO) };
        let started = Instant::now();
        let run =
            self.server.run_watched(&ticket.request).inspect_err(|_| lock(&self.hub).abandon(&ticket))?;
        let work = started.elapsed();
        if is_first {
            self.metrics.first_runs.add(1);
        } else {
            self.metrics.reruns.add(1);
            self.metrics.lag.record(ticket.due_since.elapsed());
        }
        self.edit(service, |hub| hub.finish(&ticket, run));
        Ok(work)
    }
}

/// To send watchers away from a server that is merely busy would only add to the load.
fn may_work_elsewhere(failure: &Failure, has_lasted: bool) -> bool {
    match failure.cause() {
        Cause::Store(StoreError::Fenced { .. }) => true,
        Cause::Store(StoreError::Busy | StoreError::Conflict) => false,
        Cause::Store(_) => has_lasted,
        _ => false,
    }
}
