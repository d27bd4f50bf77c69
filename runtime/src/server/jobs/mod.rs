//! Queues and schedules: their primitives, and what the rest of the server sees of the runner.
//!
//! Only a primitive names the runner, so a program without them is linked without it.

mod metrics;
mod queue;
mod runner;
mod tickets;
mod worker;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::UNIX_EPOCH;

use rpcc_pure::jobs::Rule;

use crate::library::random;
use crate::machine::Context;
use crate::server::http::Service;
use crate::server::step::Step;
use crate::value::failure::{Failure, Outcome};

type Start = fn(&'static Service) -> Outcome<&'static dyn Runs>;

#[derive(Default)]
pub struct Jobs {
    /// Set by the definition of a queue or a schedule.
    start: OnceLock<Start>,
    runner: OnceLock<&'static dyn Runs>,
}

pub trait Runs: Sync {
    /// Has it look for jobs at once.
    fn wake(&self);

    /// Returns when no job is running or due. Under `--manual-jobs` they run only meanwhile, one at a time.
    fn run_due_jobs(&self);

    /// Starts the last seconds, in which the running jobs may end.
    fn begin_stop(&self, stop: Stop);

    /// Returns when each job has ended or has been handed back.
    fn wait_until_stopped(&self);

    /// It reads the store.
    fn write_metrics(&self, text: &mut String) -> Outcome<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// No further job starts, since another replica can run it.
    LeavingWaitingJobs,
    /// The jobs that are due start too, since the store may end with the process.
    AfterDueJobs,
}

impl Jobs {
    pub fn start(&self, service: &'static Service) -> Outcome<()> {
        if let Some(start) = self.start.get() {
            _ = self.runner.set(start(service)?);
        }
        Ok(())
    }

    /// Stops the runner, while `meanwhile` stops the rest.
    pub fn stop<T>(&self, stop: Stop, meanwhile: impl FnOnce() -> T) -> T {
        self.runner().inspect(|runner| runner.begin_stop(stop));
        let result = meanwhile();
        self.runner().inspect(|runner| runner.wait_until_stopped());
        result
    }

    /// Absent if the program has no queue or schedule, or the server has yet to listen.
    pub fn runner(&self) -> Option<&'static dyn Runs> {
        self.runner.get().copied()
    }
}

fn new_id() -> String {
    static LATEST: AtomicU64 = AtomicU64::new(0);
    LATEST.fetch_max(UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64, Ordering::Relaxed);
    rpcc_pure::jobs::job_id(LATEST.fetch_add(1, Ordering::Relaxed), u64::from_le_bytes(random::bytes()))
}

export!(runtime job_id(unit));
fn job_id(_: &Context, (): ()) -> Outcome<String> {
    Ok(new_id())
}

export!(runtime jobs_wake(unit));
fn jobs_wake(cx: &Context, (): ()) -> Outcome<()> {
    let step = Step::of(cx)?;
    step.server.jobs.start.get_or_init(|| runner::start);
    step.adds_jobs.set(true);
    Ok(())
}

export!(runtime cron_check(expression));
fn cron_check(_: &Context, expression: &str) -> Outcome<()> {
    Rule::cron(expression).map(drop).map_err(Failure::new)
}
