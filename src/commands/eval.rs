//! `rpcc eval`

use std::ffi::OsString;
use std::process::ExitCode;

use rpcc_eval::{Ending, Options, RealHost, Traffic};
use rpcc_server_options::{OutboundHost, parse_outbound_host};

use crate::error::{self, Error, Result};
use crate::pipeline;
use crate::settings::Settings;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The program before or after monomorphization
    #[arg(long, value_enum, default_value_t)]
    stage: Stage,
    /// Show each message between the tiers on standard error
    #[arg(long)]
    trace: bool,
    /// Let the server's Http.send reach this host although its address is neither public nor loopback
    #[arg(long, value_name = "HOST", value_parser = parse_outbound_host)]
    allow_outbound: Vec<OutboundHost>,
    #[command(flatten)]
    settings: Settings,
    /// Arguments for the program
    #[arg(last = true, help_heading = None)]
    args: Vec<OsString>,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Stage {
    #[default]
    Core,
    Mono,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    pipeline::compile(&args.settings, |compilation| {
        // Even for the core, so that `eval` accepts the programs that `run` does.
        let analysed = compilation.analysed()?;
        let mut host =
            RealHost::new(args.args.iter().map(|arg| arg.to_string_lossy().into_owned()).collect());
        host.allow_outbound.clone_from(&args.allow_outbound);
        let options = Options {
            trace: args.trace || is_set("RPCC_TRACE"),
            unsealed: analysed.unsealed_lambdas(),
            ..Options::default()
        };
        let outcome = match args.stage {
            Stage::Core => rpcc_eval::run_core(&compilation.core, &mut host, options),
            Stage::Mono => rpcc_eval::run_mono(analysed.program(), &mut host, options),
        };
        host.finish().map_err(error::io("write to", "standard output"))?;
        match &outcome.ending {
            Ending::Finished | Ending::Exited(_) | Ending::OutOfFuel => {}
            Ending::Stuck(detail) => {
                return Err(Error::Internal { pass: "frontend", detail: format!("{detail:?}") });
            }
            Ending::Failed(failure) => {
                let position =
                    failure.span.map(|span| format!("\n  at {}", compilation.sources.position(span)));
                terminal::note(format_args!("error: {}{}\n", failure.message, position.unwrap_or_default()));
            }
        }
        if is_set("RPCC_STATS") {
            let Traffic { reqs, calls, round_trips } = outcome.traffic;
            terminal::note(format_args!("round_trips={round_trips} reqs={reqs} calls={calls}\n"));
        }
        Ok(outcome.ending.status().into())
    })
}

/// Reads a switch as a native client does.
fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty() && value != "0")
}
