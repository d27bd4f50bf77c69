//! The server's flags, which `rpcc run` takes too.
//!
//! Guarantees: each flag is defined once, with its default and its help.
//! Must not know: what the server does with them.

mod outbound;
mod policy;
mod units;
mod watches;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, ValueEnum};
pub use outbound::{OUTBOUND_SIZE, OUTBOUND_TIME, OutboundHost, parse_outbound_host};
pub use policy::{Policy, PolicyError, parse_policy};
pub use units::{UnitError, parse_count, parse_duration, parse_host, parse_size};
pub use watches::WatchLimits;

#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None, next_help_heading = "Server")]
pub struct ServerOptions {
    /// The address to listen on; port 0 picks a free one [default: 127.0.0.1:7070]
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    /// Where state is kept: memory:, sqlite:PATH or postgres://...
    #[arg(long, value_name = "URL")]
    pub store: Option<String>,
    /// Where the server's continuation waits while the client answers a call
    #[arg(long, value_name = "MODE", default_value = "stateless")]
    pub continuations: Continuations,
    /// In mixed mode, the largest continuation that travels
    #[arg(long, value_name = "SIZE", default_value = "4KiB", value_parser = parse_size)]
    pub continuation_threshold: usize,
    /// Serve Prometheus metrics at /metrics
    #[arg(long)]
    pub metrics: bool,
    /// Accept calls and requests from pages of this other origin, such as https://example.com
    #[arg(long, value_name = "ORIGIN")]
    pub allow_origin: Vec<String>,
    /// Answer requests for this host name too, such as example.com or *.example.com, and for no unlisted one
    #[arg(long, value_name = "NAME", value_parser = parse_host)]
    pub allow_host: Vec<String>,
    /// Set cookies without `Secure`, for a site that browsers reach over plain HTTP
    #[arg(long)]
    pub insecure_cookies: bool,
    /// Log each request for `serve`, a public file or the page, and not only those that get a 5xx
    #[arg(long)]
    pub log_requests: bool,
    /// Let Http.send reach this host although its address is not public, such as 10.0.0.5 or *.internal:8080
    #[arg(long, value_name = "HOST", value_parser = parse_outbound_host)]
    pub allow_outbound: Vec<OutboundHost>,
    /// Let Http.send reach this machine's loopback addresses, as under `rpcc run`
    #[arg(long, hide = true)]
    pub allow_loopback: bool,
    /// Run jobs only when a test asks for that, and no schedules
    #[arg(long, hide = true)]
    pub manual_jobs: bool,
    /// Widen the page's content security policy, as in "connect-src https://api.example.com"
    #[arg(long, value_name = "SOURCES", value_parser = parse_policy)]
    pub csp: Vec<Policy>,
    /// The file that an open page reads under `rpcc run --web --watch`
    #[arg(long, hide = true)]
    pub build_status: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub watches: WatchLimits,
}

/// What a server may do with its store in place of serving.
#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None, next_help_heading = "Stored data")]
#[group(multiple = false)]
pub struct Transfer {
    /// Write the stores to this file as JSON, or to standard output for -, and exit
    #[arg(long, value_name = "FILE")]
    pub export: Option<PathBuf>,
    /// Replace the stores that this JSON file names, with their types, and exit; - is standard input
    #[arg(long, value_name = "FILE")]
    pub import: Option<PathBuf>,
    /// Print the stored types as a module, and exit
    #[arg(long)]
    pub schema: bool,
}

impl Transfer {
    pub fn is_given(&self) -> bool {
        !self.arguments().is_empty()
    }

    /// As arguments for a server.
    pub fn arguments(&self) -> Vec<OsString> {
        let files = [("--export=", &self.export), ("--import=", &self.import)].into_iter();
        let files = files.filter_map(|(flag, file)| {
            Some(OsString::from_iter([flag.as_ref(), file.as_ref()?.as_os_str()]))
        });
        files.chain(self.schema.then(|| "--schema".into())).collect()
    }
}

#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None, next_help_heading = "Server limits")]
pub struct Limits {
    /// The largest message, in either direction
    #[arg(long, value_name = "SIZE", default_value = "64MiB", value_parser = parse_size)]
    pub max_message: usize,
    /// The longest that one step may run, retries included
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = parse_duration)]
    pub max_step_time: Duration,
    /// The largest heap of one step
    #[arg(long, value_name = "SIZE", default_value = "1GiB", value_parser = parse_size)]
    pub max_step_memory: usize,
    /// The largest stack of one step
    #[arg(long, value_name = "SIZE", default_value = "1GiB", value_parser = parse_size)]
    pub max_stack: usize,
    /// The most steps that run at once; further requests wait a second and are then turned away
    #[arg(long, value_name = "N", default_value = "128", value_parser = parse_count)]
    pub max_steps: usize,
    /// The most open connections
    #[arg(long, value_name = "N", default_value = "16384", value_parser = parse_count)]
    pub max_connections: usize,
    /// The most memory that all messages on their way in or out may take together
    #[arg(long, value_name = "SIZE", default_value = "512MiB", value_parser = parse_size)]
    pub max_buffered: usize,
    /// The longest that a peer may take to send a request, or to take its answer
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = parse_duration)]
    pub max_transfer_time: Duration,
    /// The longest that a connection may stay idle
    #[arg(long, value_name = "TIME", default_value = "75s", value_parser = parse_duration)]
    pub max_idle_time: Duration,
    /// The most requests of Http.send under way; further ones wait their turn
    #[arg(long, value_name = "N", default_value = "1024", value_parser = parse_count)]
    pub max_outbound: usize,
    /// The longest that such a request may take, with that wait and its redirects
    #[arg(long, value_name = "TIME", default_value = OUTBOUND_TIME, value_parser = parse_duration)]
    pub max_outbound_time: Duration,
    /// The largest body of its response
    #[arg(long, value_name = "SIZE", default_value = OUTBOUND_SIZE, value_parser = parse_size)]
    pub max_outbound_size: usize,
    /// The most jobs of one queue that run at once
    #[arg(long, value_name = "N", default_value = "16", value_parser = parse_count)]
    pub max_jobs: usize,
    /// How often a job that fails is tried again
    #[arg(long, value_name = "N", default_value = "10")]
    pub job_retries: u32,
    /// The wait before the first of those tries, which doubles for each further one
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = parse_duration)]
    pub job_delay: Duration,
    /// How long this replica may be silent before others take over its jobs
    #[arg(long, value_name = "TIME", default_value = "15s", value_parser = parse_duration)]
    pub job_lease: Duration,
    /// The most references that have left a step and not yet expired
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = parse_count)]
    pub max_handles: usize,
    /// How long such a reference lasts without use
    #[arg(long, value_name = "TIME", default_value = "1d", value_parser = parse_duration)]
    pub max_handle_age: Duration,
    /// The most continuations that wait in the server's memory
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = parse_count)]
    pub max_continuations: usize,
    /// The most memory that they may take together
    #[arg(long, value_name = "SIZE", default_value = "256MiB", value_parser = parse_size)]
    pub max_continuation_memory: usize,
    /// How long a continuation lasts, wherever it waits
    #[arg(long, value_name = "TIME", default_value = "1d", value_parser = parse_duration)]
    pub max_continuation_age: Duration,
    /// How long a sealed value or closure lasts
    #[arg(long, value_name = "TIME", default_value = "30d", value_parser = parse_duration)]
    pub max_seal_age: Duration,
    /// How long the answer to a request that wrote is kept for a repeated delivery
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = parse_duration)]
    pub max_answer_age: Duration,
    /// The longest wait for the database
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = parse_duration)]
    pub max_store_wait: Duration,
    /// The most connections to the database
    #[arg(long, value_name = "N", default_value = "32", value_parser = parse_count)]
    pub max_store_connections: usize,
    /// The most that the store `memory:` may hold
    #[arg(long, value_name = "SIZE", default_value = "4GiB", value_parser = parse_size)]
    pub max_store_memory: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Continuations {
    /// It goes to the client, sealed, and any replica can resume it
    Stateless,
    /// It stays in this server's memory
    Stateful,
    /// It travels while it is small
    Mixed,
}

/// The server flags that were given on a command line, as arguments for a server.
pub fn forwarded(matches: &ArgMatches) -> Vec<OsString> {
    let command = ServerOptions::augment_args(Command::new("server"));
    let mut words = Vec::new();
    for flag in command.get_arguments() {
        let id = flag.get_id().as_str();
        let (Some(long), Some(ValueSource::CommandLine)) = (flag.get_long(), matches.value_source(id)) else {
            continue;
        };
        for value in matches.get_raw(id).into_iter().flatten() {
            words.push(format!("--{long}").into());
            words.extend(flag.get_action().takes_values().then(|| value.to_owned()));
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_flags_that_were_given_are_forwarded() {
        let given = ["--continuations", "mixed", "--metrics", "--allow-origin", "a", "--allow-origin", "b"];
        let command = ServerOptions::augment_args(Command::new("run").no_binary_name(true));
        assert_eq!(forwarded(&command.get_matches_from(given)), given);
    }
}
