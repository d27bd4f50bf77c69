//! The `rpcc` command.
//!
//! Guarantees: this is the only crate of the compiler that touches files, processes and the terminal.
//! Must not know: how any pass does its work. `pipeline` says in which order they run.

mod commands;
mod error;
mod foreign;
mod link;
mod pipeline;
mod processes;
mod project;
mod settings;
mod terminal;
mod timer;
mod watch;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use crate::commands::Cli;
use crate::error::{Error, Result};
use crate::settings::SourceLimits;

pub fn main() -> ExitCode {
    let matches = match project::parse_with_main_file(Cli::command) {
        Ok(matches) => matches,
        Err(error) => return error.report(),
    };
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    with_stack(&matches, || cli.run(&matches)).unwrap_or_else(|error| error.report())
}

/// The passes recurse on expressions, whose depth the frontend bounds. The stack is reserved, not touched.
fn with_stack(matches: &ArgMatches, work: impl FnOnce() -> Result<ExitCode> + Send) -> Result<ExitCode> {
    const SPARE_BYTES: usize = 128 << 20;
    let flags = matches.subcommand().map(|(_, flags)| flags);
    let limits = flags.filter(|flags| flags.try_contains_id("max_nesting").unwrap_or(false));
    let limits = limits.and_then(|flags| SourceLimits::from_arg_matches(flags).ok());
    let bytes = limits.map(|limits| limits.options(false)).unwrap_or_default().stack_bytes() + SPARE_BYTES;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::NoStack { bytes, error })?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
