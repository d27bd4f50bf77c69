//! The thread that asks the store what has changed, and tells the hub.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, OnceLock};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::Live;
use crate::machine::process::StopSignals;
use crate::server::operations::log;
use crate::store::pool::lock;
use crate::store::{Changed, Store, StoreError, StoreResult};

/// With more changes than this between two looks, all watches run again.
const MOST_KEYS: usize = 16_000;
/// A server with no watchers keeps its place in the log, so that the first of them need not run twice.
const IDLE_PERIOD: Duration = Duration::from_secs(1);
/// While the log cannot be read, all watches run again this often.
const FAULT_PERIOD: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Follower {
    thread: OnceLock<Thread>,
    /// Whether there is any watch.
    is_needed: AtomicBool,
    /// Whether this server has committed since the last look began.
    has_committed: AtomicBool,
    /// It is locked during a look.
    last: Mutex<Look>,
}

#[derive(Default)]
struct Look {
    began: Option<Instant>,
    has_failed: bool,
}

impl Follower {
    pub fn set_needed(&self, is_needed: bool) {
        if !self.is_needed.swap(is_needed, SeqCst) && is_needed {
            self.thread.get().inspect(|thread| thread.unpark());
        }
    }

    fn note_commit(&self) {
        if !self.has_committed.swap(true, SeqCst) && self.is_needed.load(SeqCst) {
            self.thread.get().inspect(|thread| thread.unpark());
        }
    }

    pub fn stop(&self) {
        std::mem::forget(lock(&self.last));
    }
}

impl Live {
    pub(super) fn start_following(&'static self) -> StoreResult<()> {
        if !self.server.program.may_have_state {
            return Ok(());
        }
        self.server.state.changes(0)?;
        _ = self.server.state.on_commit.set(Box::new(|| self.follower.note_commit()));
        let thread = thread::Builder::new().name("follower".to_owned()).spawn(|| self.follow());
        _ = self
            .follower
            .thread
            .set(thread.map_err(|error| StoreError::Failed(error.to_string()))?.thread().clone());
        Ok(())
    }

    fn follow(&self) {
        StopSignals::block();
        let period = self.server.options.watches.watch_poll_interval;
        loop {
            let least = self.look(&mut lock(&self.follower.last));
            thread::sleep(least);
            let period = if self.follower.is_needed.load(SeqCst) { period } else { IDLE_PERIOD };
            thread::park_timeout(period.saturating_sub(least));
        }
    }

    /// Hears of the changes so far, which would otherwise make a run that is about to begin seem stale.
    pub(super) fn catch_up(&self) {
        let (follower, period) = (&self.follower, self.server.options.watches.watch_poll_interval);
        let mut last = lock(&follower.last);
        let is_behind =
            follower.has_committed.load(SeqCst) || last.began.is_none_or(|at| at.elapsed() > period);
        if is_behind && !last.has_failed && follower.thread.get().is_some() {
            self.look(&mut last);
        }
    }

    /// Gives the least time until the next look. Under many commits, that lets each look take in several.
    fn look(&self, last: &mut Look) -> Duration {
        last.began = Some(Instant::now());
        self.follower.has_committed.store(false, SeqCst);
        let found =
            self.server.state.changes(if self.follower.is_needed.load(SeqCst) { MOST_KEYS } else { 0 });
        let had_failed = std::mem::replace(&mut last.has_failed, found.is_err());
        let least = match &found {
            Ok(Changed::Keys(keys)) if keys.is_empty() => Duration::ZERO,
            Ok(_) => (self.server.options.watches.watch_poll_interval / 2).min(FAULT_PERIOD),
            Err(error) => {
                self.metrics.log_faults.add(1);
                if !had_failed {
                    log::fault("changes", format_args!("{error:#}"));
                }
                if had_failed { FAULT_PERIOD } else { Duration::ZERO }
            }
        };
        // A connection that has broken once is opened again at once, and the look after that finds anything changed.
        if found.is_ok() || had_failed {
            lock(&self.hub).note(found.unwrap_or(Changed::Anything));
        }
        least
    }
}
