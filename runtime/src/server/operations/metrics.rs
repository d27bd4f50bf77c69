//! Counters, and their text for Prometheus.

use std::fmt::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use hyper::StatusCode;

use crate::store::pool::lock;

/// The upper bounds of the buckets of a histogram, in microseconds.
const BUCKETS: [u64; 6] = [100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];

#[derive(Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// What has answered a request that is no remote call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Route {
    Serve,
    Public,
    Page,
    Preflight,
    None,
}

impl Route {
    pub fn name(self) -> &'static str {
        match self {
            Route::Serve => "serve",
            Route::Public => "public",
            Route::Page => "page",
            Route::Preflight => "preflight",
            Route::None => "none",
        }
    }
}

#[derive(Default)]
pub struct Metrics {
    /// Not by path, since strangers choose those, and could make ever more series.
    responses: Mutex<Vec<((Route, StatusCode), u64)>>,
    pub failures: Counter,
    pub refusals: Counter,
    pub shed: Counter,
    pub retries: Counter,
    pub repeats: Counter,
    steps: Histogram,
    /// The requests of `Http.send`: those that got no response, and then by the first digit of the status.
    outbound: [Counter; 6],
    outbound_times: Histogram,
}

/// A name, its help, and its value now.
pub type Gauge = (&'static str, &'static str, usize);

impl Metrics {
    pub fn record_step(&self, time: Duration) {
        self.steps.record(time);
    }

    pub fn record_outbound(&self, status: Option<u16>, time: Duration) {
        self.outbound[status.map_or(0, |status| (status / 100).min(5).into())].add(1);
        self.outbound_times.record(time);
    }

    fn write_outbound(&self, text: &mut String) -> fmt::Result {
        let name = "rpcc_outbound_requests_total";
        writeln!(text, "# HELP {name} Requests of Http.send, by their status.\n# TYPE {name} counter")?;
        for (status, count) in ["error", "1xx", "2xx", "3xx", "4xx", "5xx"].into_iter().zip(&self.outbound) {
            writeln!(text, "{name}{{status=\"{status}\"}} {}", count.get())?;
        }
        self.outbound_times.write(text, "outbound_seconds", "How long those requests took.")
    }

    pub fn record_response(&self, route: Route, status: StatusCode) {
        let mut responses = lock(&self.responses);
        match responses.binary_search_by_key(&(route, status), |&(key, _)| key) {
            Ok(index) => responses[index].1 += 1,
            Err(index) => responses.insert(index, ((route, status), 1)),
        }
    }

    pub fn write(&self, text: &mut String, gauges: &[Gauge]) -> fmt::Result {
        let counters = [
            ("failures_total", "Steps that ended in a failure.", &self.failures),
            ("refusals_total", "Messages that were not accepted.", &self.refusals),
            ("shed_total", "Requests and connections turned away for now.", &self.shed),
            ("retries_total", "Steps run again after a conflict.", &self.retries),
            ("repeats_total", "Repeated deliveries that got the recorded answer.", &self.repeats),
        ];
        write_values(text, &counters, gauges)?;
        self.write_outbound(text)?;
        writeln!(text, "# HELP rpcc_responses_total Responses to requests that are no remote calls.")?;
        writeln!(text, "# TYPE rpcc_responses_total counter")?;
        for ((route, status), count) in lock(&self.responses).iter() {
            let (route, status) = (route.name(), status.as_u16());
            writeln!(text, "rpcc_responses_total{{route=\"{route}\",status=\"{status}\"}} {count}")?;
        }
        self.steps.write(text, "step_seconds", "How long steps took.")
    }
}

/// Each counter has its name and its help.
pub fn write_values(
    text: &mut impl Write,
    counters: &[(&str, &str, &Counter)],
    gauges: &[Gauge],
) -> fmt::Result {
    let counters = counters.iter().map(|&(name, help, counter)| ("counter", name, help, counter.get()));
    let gauges = gauges.iter().map(|&(name, help, value)| ("gauge", name, help, value as u64));
    counters.chain(gauges).try_for_each(|(kind, name, help, value)| {
        writeln!(text, "# HELP rpcc_{name} {help}\n# TYPE rpcc_{name} {kind}\nrpcc_{name} {value}")
    })
}

/// Of times.
#[derive(Default)]
pub struct Histogram {
    /// The last is for the times beyond all bounds.
    counts: [Counter; BUCKETS.len() + 1],
    microseconds: Counter,
}

impl Histogram {
    pub fn record(&self, time: Duration) {
        let microseconds = time.as_micros() as u64;
        self.counts[BUCKETS.partition_point(|&bound| bound < microseconds)].add(1);
        self.microseconds.add(microseconds);
    }

    pub fn write(&self, text: &mut impl Write, name: &str, help: &str) -> fmt::Result {
        writeln!(text, "# HELP rpcc_{name} {help}\n# TYPE rpcc_{name} histogram")?;
        let mut count = 0;
        for (index, times) in self.counts.iter().enumerate() {
            count += times.get();
            let bound =
                BUCKETS.get(index).map_or("+Inf".to_owned(), |&bound| (bound as f64 / 1e6).to_string());
            writeln!(text, "rpcc_{name}_bucket{{le=\"{bound}\"}} {count}")?;
        }
        let sum = self.microseconds.get() as f64 / 1e6;
        writeln!(text, "rpcc_{name}_sum {sum}\nrpcc_{name}_count {count}")
    }
}
