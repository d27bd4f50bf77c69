//! The depth, the age and the failures of each queue, for Prometheus.

use std::fmt::Write;

use super::queue::{Queue, now, transact};
use super::tickets::{self, Stage, Ticket};
use crate::server::operations::metrics::Counter;
use crate::store::StoreResult;

/// The tries that have ended on this replica, or that it has found abandoned.
#[derive(Default)]
pub struct Counts {
    pub done: Counter,
    pub retried: Counter,
    pub failed: Counter,
}

const STAGES: [(Stage, &str); 3] =
    [(Stage::Waiting, "waiting"), (Stage::Running, "running"), (Stage::Failed, "failed")];

/// The counters are written even if the store does not answer.
pub fn write(queues: &[Queue], text: &mut String) -> StoreResult<()> {
    heading(text, "job_tries_total", "counter", "Tries of jobs, by their outcome.");
    for Queue { name, counts, .. } in queues {
        for (outcome, count) in
            [("done", &counts.done), ("retried", &counts.retried), ("failed", &counts.failed)]
        {
            _ = writeln!(
                text,
                "rpcc_job_tries_total{{queue=\"{name}\",outcome=\"{outcome}\"}} {}",
                count.get()
            );
        }
    }
    let measures: Vec<_> = queues.iter().map(measure).collect::<StoreResult<_>>()?;
    heading(text, "queue_jobs", "gauge", "The jobs of all replicas.");
    for (Queue { name, .. }, (depths, _)) in queues.iter().zip(&measures) {
        for ((_, stage), depth) in STAGES.iter().zip(depths) {
            _ = writeln!(text, "rpcc_queue_jobs{{queue=\"{name}\",state=\"{stage}\"}} {depth}");
        }
    }
    heading(text, "queue_age_seconds", "gauge", "How long the first waiting job has been due.");
    for (Queue { name, .. }, (_, age)) in queues.iter().zip(&measures) {
        _ = writeln!(text, "rpcc_queue_age_seconds{{queue=\"{name}\"}} {}", *age as f64 / 1e3);
    }
    Ok(())
}

fn heading(text: &mut String, name: &str, kind: &str, help: &str) {
    _ = writeln!(text, "# HELP rpcc_{name} {help}\n# TYPE rpcc_{name} {kind}");
}

/// How many jobs are at each stage, and the age in milliseconds.
fn measure(queue: &Queue) -> StoreResult<(Vec<u64>, i64)> {
    transact(queue.server, |session| {
        let depths = STAGES.iter().map(|(stage, _)| session.count_range(queue.space, &stage.keys()));
        let depths = depths.collect::<StoreResult<_>>()?;
        let age = match tickets::scan(session, queue.space, Stage::Waiting).next().transpose()? {
            Some((_, Ticket::Waiting { due, .. })) => now().saturating_sub(due).max(0),
            _ => 0,
        };
        Ok((depths, age))
    })
}
