//! The `rpcc` command.
//!
//! Guarantees: this is the only crate of the compiler that touches files, processes and the terminal.
//! Must not know: how any pass does its work. `pipeline` says in which order they run.

mod commands;
mod error;
mod link;
mod pipeline;
mod processes;
mod settings;
mod source;
mod terminal;
mod timer;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::commands::Cli;

/// The passes recurse on expressions, whose depth the frontend bounds. The stack is reserved, not touched.
const STACK_BYTES: usize = 256 << 20;

pub fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    stacker::grow(STACK_BYTES, || cli.run(&matches)).unwrap_or_else(|error| error.report())
}
