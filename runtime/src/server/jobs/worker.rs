//! One try of a job: its steps, and the record of its failure.

use std::sync::atomic::Ordering::Relaxed;

use rpcc_pure::crypto::idempotency_key;
use rpcc_pure::jobs;

use super::queue::{Job, Queue};
use super::tickets;
use crate::codec::Identity;
use crate::library::console;
use crate::machine::Context;
use crate::server::http::Service;
use crate::server::operations::log;
use crate::server::step::Step;
use crate::server::step::clientless::Clientless;
use crate::server::step::pauses::Progress;
use crate::store::Change;
use crate::value::failure::{Cause, Failure, Outcome};
use crate::value::refusal::Refusal;
use crate::value::types::{Kind, Type};

struct Try {
    queue: &'static Queue,
    job: Job,
}

impl Try {
    /// Each step reads the job's row, so none can commit once the job has been handed back or taken over.
    fn row(&self, step: &Step) -> Outcome<Vec<u8>> {
        let record = step.session.borrow_mut().get(self.queue.space, &self.job.key)?;
        Ok(record.ok_or(Refusal::TokenSpent)?.value)
    }

    fn begin(&self, cx: &Context, step: &Step) -> Outcome<Type> {
        let (space, key, worker) = (self.queue.space, &self.job.key, self.queue.worker(cx));
        let Kind::Function { param, .. } = cx.kind(worker.ty) else { unreachable!("a worker is a function") };
        let row = self.row(step)?;
        cx.push(
            step.decode_stored(cx, tickets::split(space, key, &row)?.1, param, || {
                tickets::place(space, key)
            })?,
        );
        cx.push(worker.value);
        Ok(worker.ty)
    }
}

impl Clientless for Try {
    type Output = ();

    const ROLE: &str = "a job";
    // A last step that has committed has removed the row.
    const MAY_REPEAT: bool = true;

    fn key(&self, number: u64) -> Identity {
        idempotency_key(self.job.id.as_bytes(), number)
    }

    fn check(&self, step: &Step) -> Outcome<()> {
        self.row(step).map(drop)
    }

    fn finish(&self, cx: &Context, step: &Step) -> Outcome<()> {
        step.change(cx, self.queue.space, self.job.key.clone(), Change::Remove)
    }
}

/// After a fault of the store the job keeps its ticket, and the runner then finds it and hands it back.
pub async fn run(service: &'static Service, queue: &'static Queue, job: Job) {
    let first = || service.server.run_clientless(Try { queue, job: job.clone() }, None, Try::begin);
    let outcome = match service.run_step_patiently(first).await {
        Ok(Progress::Paused(pause)) => service.finish(*pause).await,
        outcome => outcome.map(drop),
    };
    match outcome {
        Ok(()) => queue.counts.done.add(1),
        Err(failure) if matches!(failure.cause(), Cause::Refused(Refusal::TokenSpent)) => {}
        Err(failure) if failure.is_temporary() => log::failure(&failure),
        Err(failure) => service.run_step_patiently(|| record(queue, &job, &failure, true)).await,
    }
}

/// Counts and logs a try that has failed. With `delays`, the next one waits.
pub fn record(queue: &Queue, job: &Job, failure: &Failure, delays: bool) {
    match queue.fail(job, &failure.to_string(), delays) {
        Ok(false) => {}
        Ok(true) => {
            let (counter, next) = if queue.is_last_try(job) {
                (&queue.counts.failed, "none")
            } else {
                (&queue.counts.retried, "retry")
            };
            counter.add(1);
            if queue.server.logs_failures.load(Relaxed) {
                let (name, id, number) = (queue.name, &job.id, job.failures.saturating_add(1));
                log::failure_with(
                    failure,
                    format_args!(" queue={name:?} job={id:?} try={number} next={next}"),
                );
            } else {
                // Under `rpcc run` the log is the programmer's own terminal.
                let position =
                    failure.origin().map(|position| format!("\n  at {position}")).unwrap_or_default();
                console::report(format_args!(
                    "{}{position}",
                    jobs::report(queue.name, job.failures, &failure.to_string())
                ));
            }
        }
        Err(error) => log::failure(&error.into()),
    }
}
