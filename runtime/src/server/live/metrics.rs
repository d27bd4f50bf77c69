//! The metrics that only a server with watches has.

use std::fmt::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::server::operations::metrics::{Counter, Histogram, write_values};

#[derive(Default)]
pub struct WatchMetrics {
    pub connections: AtomicUsize,
    pub first_runs: Counter,
    pub reruns: Counter,
    pub results: Counter,
    pub log_faults: Counter,
    pub lag: Histogram,
}

impl WatchMetrics {
    pub fn write(&self, page: &mut impl Write, watches: usize, groups: usize) -> fmt::Result {
        let counters = [
            ("watch_first_runs_total", "Runs for watches that have just started.", &self.first_runs),
            ("watch_reruns_total", "Runs of watched functions after a change.", &self.reruns),
            ("watch_results_total", "Results sent to watchers.", &self.results),
            ("watch_log_faults_total", "Failures to read what has changed.", &self.log_faults),
        ];
        let gauges = [
            ("watches", "Watches of all clients.", watches),
            ("watch_groups", "Sets of watches that share their runs.", groups),
            (
                "watch_connections",
                "Connections that carry watches.",
                self.connections.load(Ordering::Relaxed),
            ),
        ];
        write_values(page, &counters, &gauges)?;
        self.lag.write(page, "watch_lag_seconds", "How long results took, from when their change was found.")
    }
}
