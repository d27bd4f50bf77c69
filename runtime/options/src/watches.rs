//! The flags that bound what watches cost a server.

use std::time::Duration;

use clap::Args;

use crate::{parse_count, parse_duration, parse_size};

#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None, next_help_heading = "Server limits on watches")]
pub struct WatchLimits {
    /// The most watches of all clients together
    #[arg(long, value_name = "N", default_value = "100000", value_parser = parse_count)]
    pub max_watches: usize,
    /// The most watches on one connection
    #[arg(long, value_name = "N", default_value = "256", value_parser = parse_count)]
    pub max_connection_watches: usize,
    /// The largest watched function, with what it captures
    #[arg(long, value_name = "SIZE", default_value = "64KiB", value_parser = parse_size)]
    pub max_watch_size: usize,
    /// The most keys and ranges that a watch depends on; beyond that, it depends on the gaps between them too
    #[arg(long, value_name = "N", default_value = "1024", value_parser = parse_count)]
    pub max_watch_reads: usize,
    /// The most times a second that a watched function runs
    #[arg(long, value_name = "N", default_value = "50", value_parser = parse_count)]
    pub max_watch_rate: usize,
    /// The most watched functions that run at once
    #[arg(long, value_name = "N", default_value = "8", value_parser = parse_count)]
    pub max_watch_steps: usize,
    /// How often a server that has watches asks the database what other replicas have changed
    #[arg(long, value_name = "TIME", default_value = "10ms", value_parser = parse_duration)]
    pub watch_poll_interval: Duration,
}
